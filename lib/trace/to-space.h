/* Where the copies go. */
#ifndef FG_TRACE_TO_SPACE_H
#define FG_TRACE_TO_SPACE_H

#include "flip/flip.h"
#include "trace/tracer.h"

#include <string.h>

/* Prefetches lead by this much: the order of a trace is roughly that of
 * addresses. */
#define AHEAD KB

/* From this size memcpy is the faster. */
#define LONG_COPY ((size_t)256)
#define LONG_MASK (SIZE_MASK & -LONG_COPY)

void fg_open_to_space(const struct flip *flip);
void fg_close_to_space(struct flip *flip);

/* Copies any object and returns its new address; or marks one that has to stay,
 * and returns its old one. */
char *fg_copy(char *object, uint64_t header);

/* A prefetch of NULL would cost a walk through the page tables. */
FG_INLINE void prefetch_next_copies(char *object, char *moved, uint64_t header)
{
    __builtin_prefetch(object + AHEAD, 1);
    __builtin_prefetch(moved + AHEAD, 1);
    FOR_EACH_BIT (i, header_map(header))
        if (((any_pointer *)object)[i] != NULL)
            __builtin_prefetch(header_of(((any_pointer *)object)[i]), 1);
}

/* There must be room for it.  `free` comes from the loop, whose end the
 * processor predicts, and not from the size, for which it would have to wait:
 * so several objects can be on their way from memory at once. */
FG_INLINE char *copy(char **free, char *object, uint64_t header)
{
    char *moved = *free + WORD;
    size_t size = header_bytes(header) - WORD;
    size_t at = 0;
    *header_of(moved) = header;
    if ((header & LONG_MASK) != 0) {
        at = size - WORD;
        memcpy(moved, object, at);
    }
    do {
        *(any_word *)(moved + at) = *(any_word *)(object + at);
        at += WORD;
        __asm__("" : "+r"(at));
    } while (at < size);
    *free = moved + at;
    *header_of(object) = (uintptr_t)moved + FORWARDED;
    prefetch_next_copies(object, moved, header);
    return moved;
}

/* This takes a word more. */
FG_INLINE char *copy_aligned(char **free, char *object, uint64_t header)
{
    if ((header & ALIGN16) != 0 && (uintptr_t)*free % (2 * WORD) == 0) {
        *(any_word *)*free = make_header(FILLER, 0) + WORD;
        *free += WORD;
    }
    return copy(free, object, header);
}

#endif
