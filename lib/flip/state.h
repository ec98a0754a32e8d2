/* All that one flip knows.  It is passed down to each phase, and to the hooks.
 */
#ifndef FG_FLIP_STATE_H
#define FG_FLIP_STATE_H

#include "policy/policy.h"
#include "roots/roots.h"
#include "trace/tracer.h"

struct flip {
    struct flip_record record;
    struct flip_plan plan;
    struct root_scan roots;
    struct block *from_space; /* the condemned blocks, by BY_STATE */
    struct tracer *tracer;    /* the flipping thread's */
    struct trace trace;
};

#endif
