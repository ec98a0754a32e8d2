/* Blocks into from-space at the start of a flip, and out of it at the end. */
#ifndef FG_FLIP_SWEEP_H
#define FG_FLIP_SWEEP_H

#include "flip/flip.h"

void fg_condemn(struct flip *flip);

/* Undoes that, before anything has moved.  The next flip must be a major one.
 */
void fg_reprieve(void);

/* Frees the blocks with no survivors.  The others join to-space as they are. */
void fg_sweep(struct flip *flip);

#endif
