/* Programs that forget to free. */
#include "scenarios.h"

#include "support/thread.h"

#include <flipgc.h>
#include <string.h>

/* Every page is touched, so that what is not reclaimed shows. */
static void leak(size_t total)
{
    for (size_t i = 0, leaked = 0; leaked < total; i++) {
        size_t size = 1 + i * 7919 % (i % 256 == 0 ? 2 * MB : 5000);
        char *block = malloc(size);
        REQUIRE(block != NULL);
        for (size_t at = 0; at < size; at += 4 * KB)
            block[at] = 1;
        leaked += size;
    }
}

void ten_leaked_gigabytes_fit_in_100_megabytes(void)
{
    void *kept = patterned(MB);
    leak(10 * GB);
    REQUIRE(peak_resident_bytes() < 100 * MB && has_pattern(kept, MB, MB));
}

void leaked_cycles_are_reclaimed(void)
{
    for (int ring = 0; ring < 10000; ring++) {
        void **first = malloc(48);
        void **last = first;
        for (int i = 0; i < 1000; i++)
            last = *last = malloc(48);
        *last = first;
    }
    REQUIRE(peak_resident_bytes() < 100 * MB);
}

static void *leak_and_keep(void *unused)
{
    void *kept = patterned(300);
    leak(256 * MB);
    REQUIRE(has_pattern(kept, 300, 300));
    return unused;
}

void leaks_of_threads_are_reclaimed(void)
{
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        threads[i] = spawn(leak_and_keep, NULL);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        join(threads[i]);
    REQUIRE(peak_resident_bytes() < 100 * MB);
}

/* The blocks are freed, but not forgotten. */
void use_blocks_long_after_free(void)
{
    void *volatile small = patterned(50);
    void *volatile large = patterned(100 * KB);
    void *volatile moved = patterned(70);
    free(reveal(disguise(small)));
    free(reveal(disguise(large)));
    REQUIRE(realloc(reveal(disguise(moved)), MB) != NULL);
    for (size_t i = 0; i < 3000; i++)
        free(memset(malloc(100 * KB), 0, 100 * KB));
    collect_and_overwrite(50);
    collect_and_overwrite(70);
    REQUIRE(has_pattern(small, 50, 50) && has_pattern(moved, 70, 70));
    REQUIRE(has_pattern(large, 100 * KB, 100 * KB));
    REQUIRE(peak_resident_bytes() < 100 * MB);
}

/* The report must name these three, so none may end in a tail call. */
static OWN_FRAME uintptr_t leak_least(void)
{
    return disguise(patterned(77));
}

static OWN_FRAME void leak_most(void)
{
    for (int i = 0; i < 1000; i++)
        REQUIRE(calloc(100, 1000) != NULL);
}

static OWN_FRAME void leak_some(void)
{
    for (volatile int i = 0; i < 3; i++)
        REQUIRE(realloc(strdup("grown"), 500) != NULL);
}

void leak_nothing(void)
{
    static void **volatile reachable;
    reachable = malloc(sizeof *reachable);
    *reachable = (char *)patterned(1234) + 1000;
    for (size_t size = 1; size < MB; size *= 2)
        free(realloc(patterned(size), 3 * size));
}

void leak_from_three_sites(void)
{
    uintptr_t lost = leak_least();
    leak_most();
    leak_some();
    leak_nothing();
    scrub_stack();
    gc_collect();
    REQUIRE(has_pattern(reveal(lost), 77, 77));
    scrub_stack();
}

void leak_and_close_stderr(void)
{
    leak_most();
    scrub_stack();
    REQUIRE(fclose(stderr) == 0);
}
