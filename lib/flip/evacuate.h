/* Which of the condemned blocks are to be emptied.  Every pin must be known. */
#ifndef FG_FLIP_EVACUATE_H
#define FG_FLIP_EVACUATE_H

#include "flip/flip.h"

/* Decides the flip's `has_survey` and `moves_all`. */
void fg_plan_evacuation(struct flip *flip);

void fg_choose_all_blocks(void);

/* After a survey.  False if moving would not pay, and none was chosen. */
bool fg_choose_sparse_blocks(const struct flip *flip);

/* Of a block of bumped objects whose marked ones have all been scanned. */
size_t fg_pinned_bytes(const struct block *block);

#endif
