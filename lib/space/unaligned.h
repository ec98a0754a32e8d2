/* The search for pointers at unaligned addresses, as packed structures and
 * generated code have them.  All addresses in the heap have nearly the same top
 * byte, followed by a zero, so a vector compare rules out most places. */
#ifndef FG_SPACE_UNALIGNED_H
#define FG_SPACE_UNALIGNED_H

#include "space/space.h"

#include <string.h>

typedef uint8_t byte_vector __attribute__((vector_size(16)));
typedef uint64_t word_vector __attribute__((vector_size(16)));

typedef void unaligned_fn(uint64_t pointer, void *context);

FG_INLINE byte_vector load_vector(const char *at)
{
    byte_vector vector;
    memcpy(&vector, at, sizeof vector);
    return vector;
}

/* `hits` has a bit in each byte of the word at offset `at` that may be the top
 * byte of a pointer. */
FG_INLINE void confirm_hits(struct range range, size_t at, uint64_t hits,
                            unaligned_fn *take, void *context)
{
    for (; hits != 0; hits &= hits - 1) {
        size_t offset = at + (size_t)__builtin_ctzl(hits) / 8;
        uint64_t word;
        if (offset > range_size(range) - WORD)
            continue;
        memcpy(&word, range.start + offset, WORD);
        if (word - (uintptr_t)fg_heap.base < fg_heap.size)
            take(word, context);
    }
}

/* Calls `take` for each address in the heap, with no tag, that lies across two
 * of the `count` words.  It may do so twice. */
FG_INLINE void each_unaligned_pointer(const any_word *words, size_t count,
                                      unaligned_fn *take, void *context)
{
    const size_t step = sizeof(byte_vector);
    const struct range range = {(char *)words, (char *)(words + count)};
    const size_t size = count * WORD;
    const uintptr_t base = (uintptr_t)fg_heap.base;
    const unsigned top = floor_log2(base | 1) / 8;
    const uint8_t lowest = (uint8_t)(base >> 8 * top);
    const uint8_t span = (uint8_t)(((base + fg_heap.size) >> 8 * top) - lowest);
    const uint64_t lanes = UINT64_MAX / 255 & ~(UINT64_C(1) << 8 * top);

    for (size_t next = 0; next + WORD < size || (next < size && next != 0);
         next += step) {
        size_t at = min_size(next, size - step);
        byte_vector after = {0};
        if (at + step < size)
            after = load_vector(range.start + at + 1);
        byte_vector rise = load_vector(range.start + at) - lowest;
        word_vector hits = (word_vector)((rise <= span) & (after == 0)) & lanes;
        if (UNLIKELY((hits[0] | hits[1]) != 0)) {
            confirm_hits(range, at - top, hits[0], take, context);
            confirm_hits(range, at + WORD - top, hits[1], take, context);
        }
    }
}

/* Shows the visitor the words, and then each such address as a word apart. */
void fg_visit_every_offset(gc_visitor *visitor, const any_word *words,
                           size_t count);

#endif
