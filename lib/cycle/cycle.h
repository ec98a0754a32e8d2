/* An incremental cycle does the work of a major flip in slices, between which
 * the program runs.  It moves nothing.  All of this needs the heap's lock, and
 * takes `arguments` as fg_flip does. */
#ifndef FG_CYCLE_CYCLE_H
#define FG_CYCLE_CYCLE_H

#include "heap/block.h"

bool fg_cycle_is_on(void);

/* With a barrier, each of its slices is then a minor flip as well. */
bool fg_cycle_is_marking(void);

/* Begins one that should end before `runway` more bytes are allocated.  False
 * if FLIPGC_MAX_PAUSE asks for none, or if none can be had; the log says why.
 */
bool fg_begin_cycle(size_t runway, const void *const *arguments);

/* Counts `allocated` bytes, and runs a slice if one is due or `insists`.  False
 * if the cycle had to be given up. */
bool fg_advance_cycle(size_t allocated, bool insists,
                      const void *const *arguments);

/* Sweeps a block that is_unswept, which may free it.  A front end does so in
 * the cycle's AFTER_SWEEP hook for the blocks that its threads allocate in. */
void fg_sweep_early(struct block *block);

#endif
