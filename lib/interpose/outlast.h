/* A flip stops other threads with a signal, and the kernel never restarts some
 * calls after a handler: signal(7) lists them.  Others return the count of what
 * they had moved.  A program that knows of no signal expects neither.
 *
 * The handler cannot mend that, since the kernel does not tell it which call it
 * ended, or when that began.  So each such call is wrapped, and made again for
 * the time and the bytes that are left.  One loop serves them all: a wrapper
 * only says which argument is which.
 *
 * A wait holds no lock and no resource, so it is as safe in a handler, and
 * under cancellation or longjmp, as the call that it wraps. */
#ifndef FG_INTERPOSE_OUTLAST_H
#define FG_INTERPOSE_OUTLAST_H

#include "interpose/wait.h"

/* Makes the call, and gives what it would have given without stops. */
long fg_outlast_stops(struct wait *wait);

#endif
