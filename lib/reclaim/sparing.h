/* What a flip does with an unreachable block of malloc's.  The block may only
 * be hidden, so it is spared, and counts as a root, unless the program has
 * given it up or its site leaks. */
#ifndef FG_RECLAIM_SPARING_H
#define FG_RECLAIM_SPARING_H

#include "flip/state.h"

/* Bytes that were unreachable and not given up. */
struct losses {
    size_t total;
    size_t spared;
};

/* The first is for when the roots have been traced, and the second for just
 * before the sweep. */
struct losses fg_spare_hidden_blocks(struct flip *flip);
void fg_forget_dying_blocks(struct flip *flip);

/* Told of each block that is freed while blocks are being labelled.  The second
 * is for when labelling ends, with the heap locked. */
void fg_note_recovery(const void *object);
void fg_forget_losses(void);

#endif
