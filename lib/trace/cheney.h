/* The loop that copies.  It moves what is on movable pages and not marked, and
 * marks the rest of what is condemned in place. */
#ifndef FG_TRACE_CHENEY_H
#define FG_TRACE_CHENEY_H

#include "trace/tracer.h"

/* From now on the tracer's visitor forwards.  Every pin must be known. */
void fg_begin_moving(struct tracer *tracer);

/* Scans until all that has been reached has been scanned, by this loop if the
 * trace is moving, and else by marking. */
void fg_scan(struct tracer *tracer);

/* Scans a block's marked objects again, for the sake of what moves after a mark
 * phase. */
void fg_rescan_block(struct tracer *tracer, struct block *block);

#endif
