/* Programs that do not leak in bulk.  They lose nothing, and never flip. */
#include "hoard.h"

#include "support/random.h"
#include "support/thread.h"

#include <flipgc.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

void hidden_blocks_survive_as_the_heap_grows(void)
{
    for (int round = 1; round <= 4; round++) {
        hide_bytes(malloc, 4 * MB);
        grow_and_shrink((size_t)round * 40 * MB);
    }
    require_hoard_intact();
    REQUIRE(flips() == 0);
}

static _Atomic(void *) table[MB / 4];
static atomic_bool is_done;

/* A pointer is often in a register alone, or moves to where a watch has been.
 */
static void *shuffle(void *seed)
{
    struct rng rng = {(uintptr_t)seed};
    void *in_hand = NULL;
    while (!is_done) {
        in_hand = atomic_exchange(&table[random_below(&rng, COUNT_OF(table))],
                                  in_hand);
        if (random_below(&rng, 8) == 0) {
            free(in_hand);
            in_hand = malloc(200);
        }
    }
    return in_hand;
}

void moving_pointers_are_not_taken_for_a_leak(void)
{
    for (size_t i = 0; i < COUNT_OF(table); i++)
        table[i] = malloc(200);
    pthread_t threads[] = {spawn(shuffle, NULL), spawn(shuffle, table)};
    grow_and_shrink(300 * MB);
    is_done = true;
    free(join(threads[0]));
    free(join(threads[1]));
    REQUIRE(flips() == 0);
}

void packed_pointers_are_not_taken_for_a_leak(void)
{
    struct __attribute__((packed)) record {
        char kind;
        void *text;
    } *records = calloc(200000, sizeof *records);
    REQUIRE(records != NULL);
    for (size_t i = 0; i < 200000; i++)
        records[i].text = malloc(700);
    for (size_t i = 0; i < 200000; i++)
        free(records[i].text);
    free(records);
    REQUIRE(flips() == 0);
}

void running_out_of_memory_is_no_reason_to_flip(void)
{
    hide_bytes(malloc, MB);
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){200 * MB, 200 * MB}) == 0);
    static void **volatile list;
    for (void **block; (block = malloc(5000)) != NULL; list = block)
        *block = list;
    require_hoard_intact();
    REQUIRE(list != NULL && flips() == 0);
}

/* The kernel notes which pages are referenced, even on the process's behalf. */
void a_mapping_of_the_programs_own_is_left_unread(void)
{
    static void *volatile held[100000];
    size_t size = 256 * MB;
    char *cache = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    REQUIRE(cache != MAP_FAILED);
    FILE *references = fopen("/proc/self/clear_refs", "w");
    if (references == NULL || fputs("1", references) < 0 ||
        fclose(references) != 0)
        skip_scenario("the kernel does not tell which pages are referenced");
    for (size_t i = 0; i < COUNT_OF(held); i++)
        held[i] = memset(malloc(1000), 1, 1000);

    char line[256];
    size_t referenced = SIZE_MAX;
    FILE *totals = fopen("/proc/self/smaps_rollup", "r");
    REQUIRE(totals != NULL);
    while (fgets(line, sizeof line, totals) != NULL)
        if (strncmp(line, "Referenced:", 11) == 0)
            referenced = strtoul(line + 11, NULL, 10) * KB;
    REQUIRE(fclose(totals) == 0 && referenced < 100 * MB + size / 4);
}

void a_forced_flip_spares_hidden_blocks(void)
{
    hide_bytes(malloc, 4 * MB);
    collect_and_overwrite(HOARD_SIZE);
    require_hoard_intact();
}

void a_leak_is_left_alone(void)
{
    hide_bytes(malloc, 100 * MB);
    REQUIRE(flips() == 0);
    collect_and_overwrite(HOARD_SIZE);
    require_hoard_intact();
}

void a_block_that_was_never_freed_outlives_ignored_frees(void)
{
    for (int round = 0; round < 4; round++) {
        hide_bytes(malloc, 2 * MB);
        for (int i = 0; i < 20; i++)
            grow_and_shrink(4 * MB);
    }
    require_hoard_intact();
    require_leak_reclaimed();
}

static void count_finalization(void *block, void *count)
{
    REQUIRE(has_pattern(block, HOARD_SIZE, HOARD_SIZE));
    ++*(size_t *)count;
}

/* A stale pointer may keep one or two. */
void finalizers_and_weak_references_need_no_leak(void)
{
    static gc_weak *weak[100];
    static size_t finalized;
    size_t cleared = 0;
    for (size_t i = 0; i < COUNT_OF(weak); i++) {
        REQUIRE(gc_set_finalizer(patterned(HOARD_SIZE), count_finalization,
                                 &finalized) == 0);
        weak[i] = gc_weak_new(patterned(i % 2 ? HOARD_SIZE : 100 * KB));
        hide(malloc(HOARD_SIZE));
    }
    collect_and_overwrite(HOARD_SIZE);
    collect_and_overwrite(HOARD_SIZE);
    for (size_t i = 0; i < COUNT_OF(weak); i++)
        cleared += gc_weak_get(weak[i]) == NULL;
    REQUIRE(finalized > 95 && cleared > 95);
    require_hoard_intact();
}
