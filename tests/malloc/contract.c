/* What malloc(3), posix_memalign(3) and "Replacing malloc" promise. */
#include "scenarios.h"

#include "support/random.h"

#include <errno.h>
#include <malloc.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define FAILS_WITH(error, call)                                                \
    REQUIRE((errno = 0, (call) == NULL) && errno == (error))

/* Volatile, or the compiler would warn of each use. */
static volatile size_t impossible[] = {
    SIZE_MAX,     SIZE_MAX - 15, SIZE_MAX - 4096, SIZE_MAX / 2 + 1,
    SIZE_MAX / 2, SIZE_MAX / 4,  (size_t)1 << 48};

static bool is_aligned(const void *block, size_t align)
{
    return block != NULL && (uintptr_t)block % align == 0;
}

void blocks_of_all_sizes_are_aligned_and_apart(void)
{
    static void *blocks[4000];
    size_t count = 0;
    for (size_t size = 1; size < 300 * KB; size += 1 + size / 64) {
        for (int copy = 0; copy < 2; copy++) {
            void *block = blocks[count++] = malloc(size);
            REQUIRE(is_aligned(block, 16));
            REQUIRE(malloc_usable_size(block) >= size);
            fill_pattern(block, malloc_usable_size(block), count);
        }
    }
    for (size_t i = 0; i < count; i++) {
        size_t size = malloc_usable_size(blocks[i]);
        REQUIRE(has_pattern(blocks[i], size, i + 1));
        free(blocks[i]);
    }
    REQUIRE(malloc_usable_size(NULL) == 0);
}

void zero_sizes_give_distinct_blocks(void)
{
    void *blocks[] = {malloc(0),        malloc(0),
                      calloc(0, 8),     calloc(8, 0),
                      realloc(NULL, 0), aligned_alloc(64, 0),
                      valloc(0),        reallocarray(NULL, 0, 8)};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        REQUIRE(blocks[i] != NULL);
        for (size_t j = 0; j < i; j++)
            REQUIRE(blocks[i] != blocks[j]);
    }
    errno = 0;
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        REQUIRE(realloc(blocks[i], 0) == NULL && errno == 0);
}

void calloc_zeroes_used_memory(void)
{
    for (size_t size = 1; size < 20 * MB; size += 1 + size / 2) {
        for (int round = 0; round < 3; round++) {
            char *block = calloc(size, 1);
            REQUIRE(block != NULL && is_zeroed(block, size));
            free(memset(block, 0xff, size));
        }
    }
}

void impossible_sizes_give_enomem(void)
{
    for (size_t i = 0; i < COUNT_OF(impossible); i++) {
        size_t size = impossible[i];
        void *block = &block;
        FAILS_WITH(ENOMEM, malloc(size));
        FAILS_WITH(ENOMEM, calloc(size, 1));
        FAILS_WITH(ENOMEM, calloc(size, size));
        FAILS_WITH(ENOMEM, calloc(65536, size));
        FAILS_WITH(ENOMEM, reallocarray(NULL, size, 65536));
        FAILS_WITH(ENOMEM, aligned_alloc(4096, size));
        FAILS_WITH(ENOMEM, memalign(64, size));
        FAILS_WITH(ENOMEM, valloc(size));
        FAILS_WITH(ENOMEM, pvalloc(size));
        REQUIRE(posix_memalign(&block, 64, size) == ENOMEM && block == &block);
    }
    FAILS_WITH(ENOMEM, aligned_alloc(impossible[3], 1));
}

void failed_realloc_keeps_the_block(void)
{
    for (size_t size = 1; size < 10 * MB; size *= 7) {
        uintptr_t block = disguise(patterned(size));
        void *volatile root = reveal(block);
        for (size_t i = 0; i < COUNT_OF(impossible); i++) {
            FAILS_WITH(ENOMEM, realloc(reveal(block), impossible[i]));
            FAILS_WITH(ENOMEM,
                       reallocarray(reveal(block), impossible[i], 65536));
        }
        REQUIRE(has_pattern(root, size, size));
        free(root);
    }
}

void free_keeps_errno(void)
{
    static void *blocks[20000];
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        blocks[i] = malloc(i % 1000 == 0 ? 4 * MB : i % 3000);
    errno = EDOM;
    free(NULL);
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
    REQUIRE(errno == EDOM);
}

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t align, size_t size);
void __libc_free(void *block);

/* A program that wraps some of the family calls these, and mixes the blocks. */
void glibcs_inner_names_share_the_heap(void)
{
    free(__libc_malloc(10));
    free(__libc_calloc(10, 10));
    free(__libc_memalign(64, 10));
    void *block = __libc_realloc(patterned(10), 1000);
    REQUIRE(has_pattern(block, 10, 10) && malloc_usable_size(block) >= 1000);
    __libc_free(block);
}

static void check_aligned(void *block, size_t align, size_t size)
{
    REQUIRE(is_aligned(block, align) && malloc_usable_size(block) >= size);
    fill_pattern(block, size, align);
    block = realloc(block, 2 * size + 1);
    REQUIRE(block != NULL && has_pattern(block, size, align));
    free(block);
}

void every_alignment_is_met(void)
{
    size_t page = (size_t)getpagesize();
    for (size_t size = 1; size < 300 * KB; size = size * 3 + 1) {
        for (size_t align = sizeof(void *); align <= 8 * MB; align *= 2) {
            void *block = NULL;
            REQUIRE(posix_memalign(&block, align, size) == 0);
            check_aligned(aligned_alloc(align, size), align, size);
            check_aligned(memalign(align, size), align, size);
            check_aligned(block, align, size);
        }
        check_aligned(valloc(size), page, size);
        check_aligned(pvalloc(size), page, (size + page - 1) / page * page);
    }
}

void bad_alignments_are_refused(void)
{
    static volatile size_t bad[] = {0, 1, 4, 24, 4097, SIZE_MAX};
    void *block = &block;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        REQUIRE(posix_memalign(&block, bad[i], 8) == EINVAL && block == &block);
    FAILS_WITH(EINVAL, memalign(bad[5], 8));

    /* memalign alone makes do with the next power of two. */
    check_aligned(memalign(bad[0], 8), 16, 8);
    check_aligned(memalign(bad[4], 8), 8192, 8);
}

void random_calls_keep_the_contents(void)
{
    static struct {
        void *block;
        size_t size;
    } held[500];
    struct rng rng = {1};
    for (int step = 0; step < 30000; step++) {
        size_t i = random_below(&rng, COUNT_OF(held));
        size_t bits = random_below(&rng, step % 64 == 0 ? 24 : 16);
        size_t size = 1 + random_below(&rng, (size_t)1 << bits);
        size_t kept = size < held[i].size ? size : held[i].size;
        if (step % 3 == 0) {
            held[i].block = realloc(held[i].block, size);
            REQUIRE(held[i].block && has_pattern(held[i].block, kept, i));
        } else {
            REQUIRE(has_pattern(held[i].block, held[i].size, i));
            free(held[i].block);
            held[i].block = step % 3 == 1 ? malloc(size)
                                          : memalign(16UL << step % 10, size);
        }
        fill_pattern(held[i].block, size, i);
        held[i].size = size;
    }
}

void exhaustion_is_survived(void)
{
    const struct rlimit limit = {128 * MB, 128 * MB};
    REQUIRE(setrlimit(RLIMIT_AS, &limit) == 0);
    for (size_t size = 3000; size < 10 * MB; size *= 40) {
        void **list = NULL;
        size_t total = 0;
        for (void **block; (block = malloc(size)) != NULL; total += size) {
            *block = list;
            list = block;
        }
        REQUIRE(errno == ENOMEM && total > 80 * MB);
        for (void **next; list != NULL; list = next, total -= size) {
            next = *list;
            free(list);
        }
        REQUIRE(total == 0);
    }
}
