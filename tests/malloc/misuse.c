/* Mistakes.  The addresses are disguised, or the compiler would refuse. */
#include "scenarios.h"

#include "support/thread.h"

static void *same(const void *block)
{
    return reveal(disguise(block));
}

static void free_twice(void *block)
{
    free(same(block));
    free(same(block));
}

void free_a_small_block_twice(void)
{
    free_twice(malloc(24));
}

void free_a_large_block_twice(void)
{
    free_twice(malloc(MB));
}

/* So many that the block has left the thread's cache. */
void free_twice_with_others_between(void)
{
    static void *blocks[50000];
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        blocks[i] = malloc(24);
    for (size_t i = 0; i < COUNT_OF(blocks); i += 2)
        free(same(blocks[i]));
    free(blocks[1000]);
}

static void *free_it(void *block)
{
    free(block);
    return NULL;
}

void free_twice_from_two_threads(void)
{
    void *block = malloc(24);
    free(same(block));
    join(spawn(free_it, block));
}

void free_the_middle_of_a_small_block(void)
{
    free((char *)same(malloc(100)) + 32);
}

void free_the_middle_of_a_large_block(void)
{
    free((char *)same(malloc(MB)) + 4 * KB);
}

void free_a_local_variable(void)
{
    char local[32] = "";
    free(same(local));
}

void reallocate_a_freed_block(void)
{
    void *block = patterned(24);
    free(same(block));
    REQUIRE(has_pattern(realloc(block, 1000), 24, 24));
}

void write_to_a_freed_block(void)
{
    void *block = malloc(24);
    free(same(block));
    fill_pattern(block, 24, 24);
    for (int i = 0; i < 10000; i++)
        REQUIRE(malloc(24) != NULL);
}
