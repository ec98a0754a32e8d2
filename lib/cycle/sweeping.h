/* The sweep of a cycle.  It goes through the heap in order of address, while
 * the program runs: nothing is allocated in a block that it has yet to reach.
 */
#ifndef FG_CYCLE_SWEEPING_H
#define FG_CYCLE_SWEEPING_H

#include "cycle/state.h"

/* In the pause in which the marking has ended. */
void fg_begin_sweeping(struct cycle *cycle);

void fg_sweep_for_cycle(struct cycle *cycle, struct block *block);

/* True once every block is swept. */
bool fg_sweep_some(struct cycle *cycle, uint64_t deadline);

#endif
