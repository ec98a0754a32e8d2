/* Boehm's roots, other than stacks: the static data of the program and of its
 * libraries, the ranges that it has added, and those that it pushes.  All of
 * this needs the lock. */
#ifndef FG_BOEHM_ROOTS_H
#define FG_BOEHM_ROOTS_H

#include "roots/roots.h"

/* Lists the static data.  It takes the loader's lock, so it comes before the
 * world is stopped.  False if there is no memory. */
bool fg_find_static_data(void);

/* False if some could not be read. */
bool fg_scan_data_roots(struct root_scan *scan);
void fg_let_program_push(struct root_scan *scan);

/* Keeps what an ended thread has returned, and lets it go; NULL is any. */
void fg_hold_result(uintptr_t thread, void *result);
void fg_drop_result(uintptr_t thread, const void *result);

#endif
