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

/* Where the top byte of an address in the heap is, and what it can be. */
struct top_byte {
    unsigned place;
    uint8_t lowest;
    uint8_t span;
};

FG_INLINE struct top_byte heap_top_byte(void)
{
    uintptr_t base = (uintptr_t)fg_heap.base;
    unsigned place = floor_log2(base | 1) / 8;
    uint8_t lowest = (uint8_t)(base >> 8 * place);
    return (struct top_byte){
        place, lowest,
        (uint8_t)(((base + fg_heap.size) >> 8 * place) - lowest)};
}

FG_INLINE word_vector match_top(struct top_byte top, const char *at)
{
    byte_vector rise = load_vector(at) - top.lowest;
    return (word_vector)(rise <= top.span);
}

/* What some words may hold.  Most blocks have no pointer of the second sort,
 * and many have none at all. */
struct sighting {
    bool aligned;
    bool unaligned;
};

FG_INLINE struct sighting glance_at(const any_word *words, size_t count)
{
    const struct top_byte top = heap_top_byte();
    if (count < 2)
        return (struct sighting){true, false};
    word_vector hits = match_top(top, (const char *)(words + count - 2));
    for (size_t i = 0; i + 2 < count; i += 2)
        hits |= match_top(top, (const char *)(words + i));
    uint64_t lanes = hits[0] | hits[1];
    uint64_t aligned = UINT64_C(0xff) << 8 * top.place;
    return (struct sighting){(lanes & aligned) != 0, (lanes & ~aligned) != 0};
}

/* Calls `take` for each address in the heap, with no tag, that lies across two
 * of the `count` words.  It may do so twice. */
FG_INLINE void each_unaligned_pointer(const any_word *words, size_t count,
                                      unaligned_fn *take, void *context)
{
    const size_t step = sizeof(byte_vector);
    const struct range range = {(char *)words, (char *)(words + count)};
    const size_t size = count > 1 ? count * WORD : 0;
    const struct top_byte top = heap_top_byte();
    const uint64_t lanes = UINT64_MAX / 255 & ~(UINT64_C(1) << 8 * top.place);

    for (size_t next = 0; next < size; next += step) {
        size_t at = min_size(next, size - step);
        word_vector hits = match_top(top, range.start + at) & lanes;
        if (LIKELY(at + step < size))
            hits &= (word_vector)(load_vector(range.start + at + 1) == 0);
        if (UNLIKELY((hits[0] | hits[1]) != 0)) {
            confirm_hits(range, at - top.place, hits[0], take, context);
            confirm_hits(range, at + WORD - top.place, hits[1], take, context);
        }
    }
}

/* Shows the visitor the words, and then each such address as a word apart. */
void fg_visit_every_offset(gc_visitor *visitor, const any_word *words,
                           size_t count);

#endif
