/* Stands in for <flipgc.h> with the Boehm collector, as far as the workloads
 * and the Lisp example use it. */
#ifndef BENCH_BOEHM_FLIPGC_H
#define BENCH_BOEHM_FLIPGC_H

#define GC_THREADS
#include <gc.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "../unannotated.h"

/* <gc.h> has a GC_NEW of the same meaning. */
#define GC_NEW_ARRAY(T, n) ((T *)GC_MALLOC((n) * sizeof(T)))
#define GC_NEW_REFS(T, n) GC_NEW_ARRAY(__typeof__(T) *, n)
#define GC_NEW_FLEX(T, member, n)                                              \
    ((T *)GC_MALLOC(offsetof(T, member) + (n) * sizeof(((T *)0)->member[0])))
#define gc_malloc GC_malloc
#define gc_malloc_atomic GC_malloc_atomic
#define gc_realloc GC_realloc
#define gc_collect GC_gcollect

/* Boehm finds every pointer by itself. */
typedef void gc_visitor;
typedef void gc_frame;
#define GC_TYPE_TRACED(T, fn) GC_TYPE(T)
#define gc_visit(visitor, slot) (void)(visitor)
#define gc_add_root(slot) (void)(slot)
#define gc_frame_top() NULL
#define gc_frame_unwind(top) (void)(top)

int gc_set_finalizer(void *object, GC_finalization_proc finalizer, void *data);
#define gc_run_finalizers GC_invoke_finalizers

typedef void *gc_weak;
gc_weak *gc_weak_new(void *object);
#define gc_weak_get(weak) (*(weak))

typedef int (*gc_exhausted_fn)(size_t size);
gc_exhausted_fn gc_on_exhausted(gc_exhausted_fn handler);

#endif
