/* What is marked and yet to be scanned.  It waits on a tracer's stack, or else
 * has a grey bit in a block that the trace lists. */
#ifndef FG_TRACE_WORK_H
#define FG_TRACE_WORK_H

#include "trace/tracer.h"

/* Moves the `count` oldest entries of the stack to the trace's lists.  That is
 * how a stack overflows, how work is shared, and how a trace is suspended. */
void fg_spill(struct tracer *tracer, size_t count);

/* Leaves an entry that was popped to the flipping thread. */
void fg_defer(struct tracer *tracer, char *entry);

/* Lists a marked object that has a block to itself. */
void fg_list_large(struct trace *trace, struct block *block);

/* For an empty stack: refills it, or scans a part of a large object.  Returns
 * what that cost, in bytes of scanning; 0 if there is nothing to do. */
size_t fg_take_work(struct tracer *tracer);

/* Whether the lists seem to have work for that seat. */
bool fg_has_listed_work(const struct trace *trace, unsigned seat);

/* Empties the lists.  The grey bits stay. */
void fg_drop_work(struct trace *trace);

FG_INLINE size_t stack_depth(const struct tracer *tracer)
{
    return (size_t)(tracer->top - tracer->stack);
}

FG_INLINE void push(struct registers *r, char *entry)
{
    if (UNLIKELY(r->top == r->tracer->stack + MARK_STACK))
        WITH_TRACER(r, fg_spill(r->tracer, MARK_STACK / 2));
    *r->top++ = entry;
}

FG_INLINE void tally(struct registers *r, const char *object, size_t bytes)
{
    r->tracer->tally[((uintptr_t)object - r->base) / PAGE] +=
        (uint16_t)(bytes / WORD);
}

/* The bytes that the trace has tallied in the block.  The second zeroes them.
 */
size_t fg_read_tally(const struct trace *trace, const struct block *block);
size_t fg_take_tally(const struct trace *trace, const struct block *block);

#endif
