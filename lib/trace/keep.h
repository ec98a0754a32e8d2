/* Keeping objects in place, in full: for every space and every kind of page.
 * The tracing loops do the common cases themselves. */
#ifndef FG_TRACE_KEEP_H
#define FG_TRACE_KEEP_H

#include "heap/types.h"
#include "trace/tracer.h"

/* The condemned object that a slot with this value keeps alive, or NULL. */
char *fg_condemned_target(const struct trace *trace, char *value,
                          enum slot_kind kind);

/* What an exact slot would hold after the trace; NULL if its object has not
 * been reached. */
char *fg_survivor(const struct trace *trace, char *value);

/* Marks a condemned object that has not been reached, and has it scanned. */
void fg_keep(struct tracer *tracer, char *object);

/* Does so for the target of a slot or, if the kind is AMBIGUOUS, of an address.
 */
void fg_keep_target(struct tracer *tracer, char *value, enum slot_kind kind);

FG_INLINE bool is_alive(const struct trace *trace, const void *object)
{
    return has_state(object, trace->alive);
}

FG_INLINE void wake_if_awaited(const struct trace *trace, const char *object)
{
    if (trace->on_awaited != NULL && has_flag(object, AWAITED))
        trace->on_awaited(object);
}

#endif
