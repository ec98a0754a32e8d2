/* What `free` and `realloc` save, counted in bytes and not in seconds. */
#include "scenarios.h"

#include "support/random.h"
#include "support/thread.h"

#include <flipgc.h>
#include <malloc.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

/* glibc has these from 2.43. */
__attribute__((weak)) void free_sized(void *block, size_t size);
__attribute__((weak)) void free_aligned_sized(void *block, size_t align,
                                              size_t size);

static void **make_list(size_t size, size_t total)
{
    void **list = NULL;
    for (size_t i = 0; i < total / size; i++) {
        void **block = malloc(size);
        REQUIRE(block != NULL);
        *(void **)memset(block, 1, size) = list;
        list = block;
    }
    return list;
}

static void *free_list(void *list)
{
    for (void *next; list != NULL; list = next) {
        next = *(void **)list;
        free(list);
    }
    return NULL;
}

void freed_blocks_are_reused_at_once(void)
{
    for (size_t size = 8; size < 4 * MB; size *= 3)
        for (int round = 0; round < 10; round++)
            free_list(make_list(size, 4 * MB));
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) == 0);
    REQUIRE(peak_resident_bytes() < 24 * MB);
}

void sized_frees_free(void)
{
    for (size_t i = 0; i < 100000; i++) {
        free_sized(malloc(i), i);
        free_aligned_sized(aligned_alloc(64, i * 64), 64, i * 64);
    }
    free_sized(NULL, 0);
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) == 0);
}

/* Two grow in turn, so that each is in the other's way. */
void growth_in_small_steps_copies_little(void)
{
    char *blocks[2] = {NULL, NULL};
    size_t moved = 0;
    for (size_t size = 1; size <= 8 * MB; size += 255) {
        for (size_t i = 0; i < COUNT_OF(blocks); i++) {
            uintptr_t before = disguise(blocks[i]);
            blocks[i] = realloc(blocks[i], size);
            REQUIRE(blocks[i] != NULL);
            blocks[i][size - 1] = (char)size;
            moved += disguise(blocks[i]) != before ? size : 0;
        }
    }
    REQUIRE(moved < 2 * (5 * (8 * MB)));
    for (size_t size = 1; size <= 8 * MB; size += 255)
        REQUIRE(blocks[0][size - 1] == (char)size);
    free(blocks[0]);
    free(blocks[1]);
}

void a_huge_block_grows_without_a_second_copy(void)
{
    void *block = patterned(128 * MB);
    void *obstacle = malloc(64 * MB);
    block = realloc(block, 256 * MB);
    REQUIRE(block != NULL && has_pattern(block, 128 * MB, 128 * MB));
    REQUIRE(peak_resident_bytes() < 150 * MB);
    free(obstacle);
}

static long page_faults(void)
{
    struct rusage usage;
    REQUIRE(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_minflt;
}

void a_large_block_taken_again_and_again_is_cheap(void)
{
    for (int i = 0; i < 40; i++)
        free(memset(malloc(24 * MB), 1, 24 * MB));
    REQUIRE((size_t)page_faults() < 4 * (24 * MB) / (4 * KB));
    for (int i = 0; i < 1000; i++)
        free(malloc(200 * MB));
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) < 100);
}

void untouched_memory_costs_nothing(void)
{
    static char *blocks[64];
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        blocks[i] = i % 2 == 0 ? malloc(16 * MB) : calloc(16, MB);
        REQUIRE(blocks[i] != NULL);
        blocks[i][0] = blocks[i][8 * MB] = 1;
    }
    gc_collect();
    REQUIRE(peak_resident_bytes() < 24 * MB && page_faults() < 5000);
}

void calloc_does_not_touch_a_reused_table(void)
{
    void *ballast = make_list(MB, 32 * MB);
    for (size_t size = 40 * MB; size > 8 * MB; size -= MB) {
        char *table = calloc(1, size);
        REQUIRE(table != NULL && table[size / 2] == 0 && table[size - 1] == 0);
        table[size / 2] = table[size - 1] = table[size - MB - 1] = 1;
        free(table);
    }
    REQUIRE(peak_resident_bytes() < 48 * MB);
    free_list(ballast);
}

/* The small blocks are dense, but that says nothing of the buffers. */
void sparse_buffers_get_no_huge_pages(void)
{
    static void *volatile held[4000][2];
    void *ballast = make_list(100, 16 * MB);
    for (size_t i = 0; i < COUNT_OF(held); i++) {
        held[i][0] = memset(malloc(i % 2 ? 30000 : 100000), 1, 500);
        held[i][1] = patterned(500);
    }
    REQUIRE(peak_resident_bytes() < 56 * MB);
    free_list(ballast);
}

/* A server that grows its hash table touches all parts of the new one at once.
 */
void a_large_zeroed_table_gets_no_huge_pages(void)
{
    static void *volatile held[8][2];
    for (size_t i = 0; i < COUNT_OF(held); i++) {
        held[i][0] = make_list(100, 20 * MB);
        size_t before = resident_bytes();
        volatile char *table = held[i][1] = calloc(16, MB);
        for (size_t at = 0; at < 16 * MB; at += MB)
            table[at] = 1;
        REQUIRE(resident_bytes() < before + 8 * MB);
        memset(held[i][1], 1, 16 * MB);
    }
}

void freed_addresses_can_be_mapped_again(void)
{
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){GB, GB}) == 0);
    for (size_t size = 600 * MB; size < 720 * MB; size += 50 * MB) {
        char *block = calloc(1, size);
        REQUIRE(block != NULL && block[size / 2]++ == 0);
        void *obstacle = patterned(MB);
        free(block);
        void *own = mmap(NULL, size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        REQUIRE(own != MAP_FAILED && malloc(size) == NULL);
        free_list(make_list(100, 20 * MB));
        REQUIRE(munmap(own, size) == 0 && has_pattern(obstacle, MB, MB));
        free(obstacle);
    }
}

/* Without huge pages, each page that is taken back shows as a fault. */
void large_blocks_of_many_sizes_reuse_their_pages(void)
{
    struct rng rng = {1};
    char *blocks[10] = {NULL};
    size_t pages = 0;
    REQUIRE(prctl(PR_SET_THP_DISABLE, 1L, 0L, 0L, 0L) == 0);
    for (int i = 0; i < 1000; i++) {
        char **block = &blocks[random_below(&rng, COUNT_OF(blocks))];
        size_t size = 5 * MB + random_below(&rng, 20 * MB);
        free(*block);
        REQUIRE((*block = malloc(size)) != NULL);
        for (size_t at = -(uintptr_t)*block % (256 * KB); at < size;
             at += 256 * KB, pages++)
            (*block)[at] = 1;
    }
    REQUIRE((size_t)page_faults() < pages / 4);
}

void freed_memory_goes_back_to_the_system(void)
{
    for (size_t size = 48; size < 200 * MB; size *= 150) {
        void *list = make_list(size, 200 * MB);
        REQUIRE(resident_bytes() > 150 * MB);
        free_list(list);
        REQUIRE(resident_bytes() < 32 * MB);
    }
}

void memory_freed_by_another_thread_goes_back(void)
{
    join(spawn(free_list, make_list(100, 200 * MB)));
    REQUIRE(peak_resident_bytes() > 200 * MB && resident_bytes() < 32 * MB);
}

static sem_t worked;

static void *work_and_idle(void *unused)
{
    for (size_t size = 16; size < 100 * KB; size += size / 8)
        free_list(make_list(size, 256 * KB));
    sem_post(&worked);
    pause();
    return unused;
}

void idle_threads_hold_little(void)
{
    for (int i = 0; i < 64; i++) {
        spawn(work_and_idle, NULL);
        await_post(&worked);
    }
    REQUIRE(resident_bytes() < 64 * MB);
}

void malloc_trim_gives_back_the_rest(void)
{
    free_list(make_list(200, 6 * MB));
    size_t before = resident_bytes();
    REQUIRE(malloc_trim(0) == 1);
    REQUIRE(resident_bytes() < before - 5 * MB);
    REQUIRE(malloc_trim(0) == 0);
    REQUIRE(mallopt(M_TRIM_THRESHOLD, 1 << 20) == 1);
    REQUIRE(mallopt(M_ARENA_MAX, 1) == 1);
}

void mallinfo2_follows_the_blocks(void)
{
    for (size_t size = 100; size <= MB; size *= 100) {
        size_t before = mallinfo2().uordblks;
        void *list = make_list(size, 10 * MB);
        struct mallinfo2 info = mallinfo2();
        REQUIRE(info.uordblks > before + 9 * MB);
        REQUIRE(info.uordblks < before + 12 * MB);
        REQUIRE(info.arena == info.uordblks + info.fordblks);
        free_list(list);
        REQUIRE(mallinfo2().uordblks < before + 4 * KB);
    }
}
