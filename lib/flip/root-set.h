/* The first steps of a pause, which flips and incremental cycles share.  The
 * world is stopped. */
#ifndef FG_FLIP_ROOT_SET_H
#define FG_FLIP_ROOT_SET_H

#include "flip/state.h"

/* Makes every object findable, and safe to read. */
void fg_prepare_heap(void);

/* Marks what they point at, and runs the AFTER_ROOTS hooks.  NULL, or why some
 * may have been missed. */
const char *fg_mark_ambiguous_roots(struct flip *flip);

#endif
