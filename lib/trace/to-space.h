/* Where the copies go. */
#ifndef FG_TRACE_TO_SPACE_H
#define FG_TRACE_TO_SPACE_H

#include "trace/tracer.h"

#include <string.h>

/* From this size memcpy is the faster. */
#define LONG_COPY ((size_t)256)
#define LONG_MASK (SIZE_MASK & -LONG_COPY)

/* Minor flips go on filling the same blocks, which are old and so not
 * condemned.  Any other collection has to make to-space let go of them. */
void fg_leave_to_space(struct to_space *to);

/* Brings the accounts of the blocks up to date, and returns the bytes that were
 * copied since the last call. */
size_t fg_close_to_space(struct to_space *to);

/* Copies any object and returns its new address; NULL if it has to stay. */
char *fg_copy(struct trace *trace, char *object, uint64_t header);

/* A prefetch of NULL would cost a walk through the page tables. */
FG_INLINE void prefetch_next_copies(char *object, char *moved, uint64_t header)
{
    __builtin_prefetch(object + AHEAD, 1);
    __builtin_prefetch(moved + AHEAD, 1);
    FOR_EACH_BIT (i, header_map(header))
        if (((any_pointer *)object)[i] != NULL)
            __builtin_prefetch(header_of(((any_pointer *)object)[i]), 1);
}

/* There must be room for it, and a word more.  `free` comes from the loop,
 * whose end the processor predicts, and not from the size, for which it would
 * have to wait: so several objects can be on their way from memory at once. */
FG_INLINE char *copy(char **free, char *object, uint64_t header)
{
    if (UNLIKELY((header & ALIGN16) != 0) &&
        (uintptr_t)*free % (2 * WORD) == 0) {
        *(any_word *)*free = make_header(FILLER, 0) + WORD;
        *free += WORD;
    }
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
    *state_at(moved) = (uint8_t)(start_bits(moved) | OLD);
    prefetch_next_copies(object, moved, header);
    return moved;
}

#endif
