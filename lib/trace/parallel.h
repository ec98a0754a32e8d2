/* Marking on several threads at once, and against the clock. */
#ifndef FG_TRACE_PARALLEL_H
#define FG_TRACE_PARALLEL_H

#include "trace/tracer.h"

/* Marks until all that has been reached has been scanned, and returns true.  Or
 * stops at the deadline, and leaves the rest in the trace's lists.  The tracer
 * is the flipping thread's. */
bool fg_mark_until(struct tracer *tracer, uint64_t deadline);

#endif
