/* The loop that marks objects in place.  It moves nothing. */
#ifndef FG_TRACE_MARK_H
#define FG_TRACE_MARK_H

#include "trace/tracer.h"

/* Readies a tracer, with an empty stack and a visitor that marks. */
void fg_begin_tracer(struct tracer *tracer, struct trace *trace, unsigned seat);

/* Scans about `bytes` of marked objects.  False if it ran out of them. */
bool fg_mark_some(struct tracer *tracer, size_t bytes);

#endif
