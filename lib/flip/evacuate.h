/* Which of the condemned blocks are to be emptied.  Every pin must be known. */
#ifndef FG_FLIP_EVACUATE_H
#define FG_FLIP_EVACUATE_H

#include "flip/state.h"

void fg_choose_all_blocks(const struct flip *flip);

/* After a mark phase.  False if moving would not pay, and none was chosen. */
bool fg_choose_sparse_blocks(const struct flip *flip);

#endif
