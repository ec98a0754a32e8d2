/* What a flip does with an unreachable block of malloc's.  The block may only
 * be hidden, so it is spared, and counts as a root, unless the program has
 * given it up or its site leaks.  All but fg_note_recovery need the heap's
 * lock. */
#ifndef FG_RECLAIM_SPARING_H
#define FG_RECLAIM_SPARING_H

#include "flip/state.h"

/* Bytes that were unreachable and not given up. */
struct losses {
    size_t total;
    size_t spared;
};

/* For each flip or cycle, the first is called before the second.  That begins
 * once all that is reachable is marked, and is true when it has finished. */
void fg_reset_sparing(void);
bool fg_spare_some(struct flip *flip, uint64_t deadline);
struct losses fg_losses(void);

/* Told of each block that is handed out during a cycle, and of the end of the
 * cycle's marking. */
void fg_shield_new_block(const void *object);
void fg_end_sparing(struct flip *flip);

/* Sees each block just before its sweep, and returns false. */
bool fg_forget_dying_blocks(struct block *block, const struct sweep *sweep);

/* Told of each block that is freed while blocks are being labelled, and of the
 * end of labelling. */
void fg_note_recovery(const void *object);
void fg_forget_losses(void);

#endif
