#ifndef FG_INTERPOSE_WAITS_H
#define FG_INTERPOSE_WAITS_H

#include "interpose/outlast.h"

/* Fills in the rest of the wrapper's part from the number and the arguments.
 * False if a stop does the call no harm. */
bool fg_describe_system_call(struct wait *wait);

#endif
