/* A thread's way through the gaps of one block.
 *
 *   block->start      free       top_of_space      gap_end
 *        | walkable    | zeroed run   | not yet zeroed | survivor | gap | ...
 *
 * A thread moves its own cursors without the lock, but with stops deferred. */
#ifndef FG_SPACE_CURSOR_H
#define FG_SPACE_CURSOR_H

#include "heap/block.h"

/* For anything larger, a cursor for small objects does not leave its gap. */
#define SMALL_OBJECT ((size_t)256)

struct cursor {
    struct block *block; /* or NULL, and then so are the rest */
    char *free;
    char *top_of_space;
    char *gap_end;
};

/* Makes the run hold `bytes`, within the current gap. */
bool fg_extend_run(struct cursor *cursor, size_t bytes);

/* The same, for bytes that are taken at once and need not be zero. */
bool fg_extend_run_unzeroed(struct cursor *cursor, size_t bytes);

/* Moves on to the next gap of at least `bytes`; false if the block has none. */
bool fg_enter_next_gap(struct cursor *cursor, size_t bytes);

/* These two need the heap's lock. */
void fg_enter_block(struct cursor *cursor, struct block *block);
void fg_leave_block(struct cursor *cursor);

#endif
