/* The marking of a cycle, by incremental update. */
#ifndef FG_CYCLE_MARKING_H
#define FG_CYCLE_MARKING_H

#include "cycle/state.h"

void fg_begin_marking(struct cycle *cycle);

/* Has the kernel watch more of the heap.  True once it watches all. */
bool fg_protect_some(struct cycle *cycle, uint64_t deadline);

/* Marks until the deadline, with the world stopped.  With a barrier, a minor
 * flip has just emptied the nursery, and not yet the remembered set.  True if
 * all that is reachable is marked, and the weak entries are settled. */
bool fg_mark_slice(struct cycle *cycle, const struct root_scan *roots,
                   uint64_t deadline);

/* Takes all marks off again. */
void fg_abandon_marking(struct cycle *cycle);

#endif
