/* The flip. */
#ifndef FG_FLIP_FLIP_H
#define FG_FLIP_FLIP_H

#include "policy/record.h"

/* Flips, or says in the log why it cannot.  It needs the heap's lock.
 * `arguments` stay alive and in place, and lie in the frame of the public call.
 */
bool fg_flip(enum flip_kind kind, const void *const *arguments);

/* For an incremental cycle.  The first has minor flips copy into other blocks
 * than so far.  The second adds to the totals, and plans what comes next. */
struct flip;
void fg_release_to_space(void);
void fg_conclude(struct flip *flip);

#endif
