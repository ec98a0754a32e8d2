/* A bit in each level above the first says that a word below it may be other
 * than zero.  A flip that comes between a store's levels misses that store, but
 * the value is then still in a register, and so becomes old. */
#include "barrier/remembered.h"

#include "os/lock.h"

void fg_remember_word(const volatile void *word)
{
    size_t index = heap_offset((const void *)word) / WORD;
    for (int level = 0; level < REMEMBERED_LEVELS; level++, index /= 64) {
        uint64_t *bits = &fg_heap.remembered[level][index / 64];
        uint64_t bit = UINT64_C(1) << index % 64;
        set_shared_bit(bits, bit);
    }
}

bool fg_is_remembered(const void *word)
{
    return (fg_heap.remembered[0][heap_offset(word) / LINE] & bit_at(word)) !=
           0;
}

/* Words in the top level. */
static size_t summary_length(void)
{
    return fg_heap.remembered[2] != NULL ? fg_heap.size / LINE / 64 / 64 + 1
                                         : 0;
}

static void each_run(size_t line, void (*take)(struct range, void *),
                     void *context)
{
    char *base = fg_heap.base + line * LINE;
    for (uint64_t bits = fg_heap.remembered[0][line]; bits != 0;) {
        uint64_t carried = bits + (bits & -bits);
        size_t first = (size_t)__builtin_ctzl(bits);
        size_t end = carried != 0 ? (size_t)__builtin_ctzl(carried) : 64;
        take((struct range){base + first * WORD, base + end * WORD}, context);
        bits &= carried;
    }
}

void fg_each_remembered(void (*take)(struct range words, void *context),
                        void *context)
{
    for (size_t top = 0; top < summary_length(); top++)
        FOR_EACH_BIT (i, fg_heap.remembered[2][top])
            FOR_EACH_BIT (j, fg_heap.remembered[1][top * 64 + i])
                each_run((top * 64 + i) * 64 + j, take, context);
}

void fg_sift_remembered(const struct block *block, bool (*keep)(char *word))
{
    for (char *line = block->start; line < block->end; line += LINE) {
        uint64_t *bits = &fg_heap.remembered[0][heap_offset(line) / LINE];
        FOR_EACH_BIT (i, *bits)
            if (!keep(line + i * WORD))
                *bits &= ~(UINT64_C(1) << i);
    }
}

void fg_clear_remembered(void)
{
    for (size_t top = 0; top < summary_length(); top++) {
        FOR_EACH_BIT (i, fg_heap.remembered[2][top]) {
            FOR_EACH_BIT (j, fg_heap.remembered[1][top * 64 + i])
                fg_heap.remembered[0][(top * 64 + i) * 64 + j] = 0;
            fg_heap.remembered[1][top * 64 + i] = 0;
        }
        fg_heap.remembered[2][top] = 0;
    }
}
