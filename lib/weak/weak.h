/* Weak references, ephemerons and finalizers.  Each is a weak entry: something
 * that is kept only once something else has been reached.  All of this needs
 * the heap's lock. */
#ifndef FG_WEAK_WEAK_H
#define FG_WEAK_WEAK_H

#include "weak/references.h"

struct finalizer {
    char *object;
    gc_finalizer_fn function;
    void *data;
};

/* False if there is no memory. */
bool fg_add_weak(gc_weak *weak);
bool fg_set_finalizer(struct finalizer finalizer);

/* The finalizer that is to run next, or NULL; and dropping it. */
const struct finalizer *fg_next_due_finalizer(void);
void fg_drop_due_finalizer(void);

/* Follows the entries once all else has been traced.  Then it clears the weak
 * references to the dead, and keeps the dead that have finalizers. */
void fg_settle_weak_entries(struct tracer *tracer, bool young_only);

/* Leaves less for that to trace, by following the entries that are ready, from
 * *position on.  False if the deadline comes first. */
bool fg_follow_weak_entries(struct tracer *tracer, size_t *position,
                            uint64_t deadline);

/* For what moves after a mark phase has settled them. */
void fg_forward_weak_entries(struct tracer *tracer);

/* For inspection: `kept` lives if both `first` and `second` do, or are NULL. */
void fg_each_weak_entry(void (*take)(char *first, char *second, char *kept));

#endif
