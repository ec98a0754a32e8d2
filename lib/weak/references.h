/* Weak references that have no value.  They keep nothing alive, so a trace can
 * leave them until it is over, and a cycle until its pause is.  All but the
 * last function need the heap's lock. */
#ifndef FG_WEAK_REFERENCES_H
#define FG_WEAK_REFERENCES_H

#include "trace/tracer.h"

/* Its header names no pointers: its entry forwards these. */
struct gc_weak {
    char *key;
    char *value;
};

/* False if there is no memory. */
bool fg_add_reference(gc_weak *weak);

/* Clears those whose keys were not reached, before any dead object is kept for
 * its finalizer. */
void fg_clear_references(const struct trace *trace, bool young_only);

/* After that: follows what has moved, and forgets those that are done with. */
void fg_prune_references(const struct trace *trace, bool young_only);

/* For what moves after a mark phase has done both. */
void fg_forward_references(struct tracer *tracer);

/* For a cycle that keeps no dead object: stands for the first two, by way of
 * the second function, which returns true when all is done.  The cycle's marks
 * must stay until then. */
void fg_clear_references_later(void);
bool fg_clear_some_references(uint64_t deadline);

/* gc_weak_get. */
void *fg_read_reference(const gc_weak *weak);

#endif
