/* A thread's way through the gaps of one block.
 *
 *   block->start      free       top_of_space      gap_end
 *        | walkable    | zeroed run   | not yet zeroed | survivor | gap | ...
 *
 * A thread moves its own cursors without the lock, but with stops deferred. */
#ifndef FG_SPACE_CURSOR_H
#define FG_SPACE_CURSOR_H

#include "heap/block.h"

#include <string.h>

/* Zeroing brings a run into the first-level cache just before it is used. */
#define RUN_SIZE (16 * KB)

/* For anything larger, a cursor for small objects does not leave its gap. */
#define SMALL_OBJECT ((size_t)256)

struct cursor {
    struct block *block; /* or NULL, and then so are the rest */
    char *free;
    char *top_of_space;
    char *gap_end;
};

FG_INLINE bool gap_holds(const struct cursor *cursor, size_t bytes)
{
    return bytes <= (size_t)(cursor->gap_end - cursor->free);
}

/* Makes the run hold `bytes`, as the gap must. */
FG_INLINE void extend_run(struct cursor *cursor, size_t bytes)
{
    if ((size_t)(cursor->top_of_space - cursor->free) >= bytes)
        return;
    char *zeroed = cursor->top_of_space;
    cursor->top_of_space =
        cursor->free + min_size((size_t)(cursor->gap_end - cursor->free),
                                max_size(bytes, RUN_SIZE));
    memset(zeroed, 0, (size_t)(cursor->top_of_space - zeroed));
}

/* The same, for bytes that are taken at once and need not be zero. */
FG_INLINE void extend_run_unzeroed(struct cursor *cursor, size_t bytes)
{
    if (cursor->top_of_space < cursor->free + bytes)
        cursor->top_of_space = cursor->free + bytes;
}

/* Moves on to the next gap of at least `bytes`; false if the block has none. */
bool fg_enter_next_gap(struct cursor *cursor, size_t bytes);

/* These two need the heap's lock. */
void fg_enter_block(struct cursor *cursor, struct block *block);
void fg_leave_block(struct cursor *cursor);

#endif
