/* Blocks into from-space at the start of a flip, and out of it at the end. */
#ifndef FG_FLIP_SWEEP_H
#define FG_FLIP_SWEEP_H

#include "flip/state.h"

void fg_condemn(struct flip *flip);

/* Undoes that, and the marking of the roots, before anything is scanned. */
void fg_undo_condemn(struct flip *flip);

/* Frees the blocks with no survivors.  The others join to-space as they are. */
void fg_sweep(struct flip *flip);

/* Drops the block, or returns it to its generation. */
void fg_sweep_block(struct block *block, struct sweep *sweep);

#endif
