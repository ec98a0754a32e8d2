/* A bit in each level above the first says that a word below it may be other
 * than zero.  A flip that comes between a store's levels misses that store, but
 * the value is then still in a register, and so becomes old. */
#include "barrier/remembered.h"

#include "os/lock.h"

static void remember_from(int level, size_t index)
{
    for (; level < REMEMBERED_LEVELS; level++, index /= 64)
        set_shared_bit(&fg_heap.remembered[level][index / 64],
                       UINT64_C(1) << index % 64);
}

void fg_remember_word(const volatile void *word)
{
    ASSERT(fg_heap.has_barrier && has_flag((const void *)word, IN_USE));
    remember_from(0, heap_offset((const void *)word) / WORD);
}

void fg_remember_range(struct range range)
{
    size_t end = round_up(heap_offset(range.end), WORD) / WORD;
    for (size_t at = heap_offset(range.start) / WORD, count; at < end;
         at += count) {
        count = min_size(64 - at % 64, end - at);
        uint64_t *bits = &fg_heap.remembered[0][at / 64];
        if (count == 64)
            __atomic_store_n(bits, UINT64_MAX, __ATOMIC_RELAXED);
        else
            __atomic_fetch_or(bits, ((UINT64_C(1) << count) - 1) << at % 64,
                              __ATOMIC_RELAXED);
        remember_from(1, at / 64);
    }
}

bool fg_is_remembered(const void *word)
{
    return (bits_around(word) >> heap_offset(word) / WORD % 64 & 1) != 0;
}

/* Words in the top level. */
static size_t summary_length(void)
{
    return fg_heap.remembered[2] != NULL ? fg_heap.size / SPAN / 64 / 64 + 1
                                         : 0;
}

static void each_run(size_t span, void (*take)(struct range, void *),
                     void *context)
{
    char *base = fg_heap.base + span * SPAN;
    for (uint64_t bits = fg_heap.remembered[0][span]; bits != 0;) {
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

/* The page may be one that fg_note_store has stopped watching. */
static void clear_span(size_t index)
{
    char *start = fg_heap.base + index * SPAN;
    if (fg_heap.remembered[0][index] == UINT64_MAX && has_flag(start, IN_USE))
        *flags_at(start) |= WATCHED;
    fg_heap.remembered[0][index] = 0;
}

void fg_clear_remembered(void)
{
    for (size_t top = 0; top < summary_length(); top++) {
        FOR_EACH_BIT (i, fg_heap.remembered[2][top]) {
            FOR_EACH_BIT (j, fg_heap.remembered[1][top * 64 + i])
                clear_span((top * 64 + i) * 64 + j);
            fg_heap.remembered[1][top * 64 + i] = 0;
        }
        fg_heap.remembered[2][top] = 0;
    }
}
