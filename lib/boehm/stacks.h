/* The stacks of the registered threads, as roots. */
#ifndef FG_BOEHM_STACKS_H
#define FG_BOEHM_STACKS_H

#include "roots/roots.h"

/* With the world stopped.  It also forgets the threads that are gone.  False if
 * a stack could not be read. */
bool fg_scan_registered_stacks(struct root_scan *scan);

#endif
