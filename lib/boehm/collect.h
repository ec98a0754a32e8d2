/* Flips under Boehm's rules.  All of this needs the lock. */
#ifndef FG_BOEHM_COLLECT_H
#define FG_BOEHM_COLLECT_H

#include "base/base.h"

void fg_attach_to_flips(void);

/* These do nothing while the program forbids flips, and return whether they
 * have made a whole one.  The calling thread is active.  Under
 * FLIPGC_MAX_PAUSE, the second begins an incremental cycle instead, or runs its
 * next slice. */
bool fg_collect_cells(void);
bool fg_collect_some_cells(void);

/* Runs a slice of the cycle if the thread's allocations have earned one. */
void fg_pay_for_cells(void);

#endif
