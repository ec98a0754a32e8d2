/* Stands in for <flipgc.h> with malloc, which does not zero.  The workload
 * sees BY_HAND and frees what it drops, unless the build sets that to 0 to make
 * a program that leaks. */
#ifndef BENCH_BY_HAND_FLIPGC_H
#define BENCH_BY_HAND_FLIPGC_H

#include "../unannotated.h"

#include <stdlib.h>

#ifndef BY_HAND
#define BY_HAND 1
#endif

#define GC_NEW(T) ((T *)malloc(sizeof(T)))
#define GC_NEW_REFS(T, n) ((T **)malloc((n) * sizeof(T *)))
#define gc_malloc_atomic malloc
#define gc_realloc realloc
#define gc_collect() (void)0
#define gc_on_exhausted(handler) (void)(handler)

/* An ordinary pointer, in a block of its own. */
typedef void *gc_weak;
#define gc_weak_get(weak) (*(weak))

static inline gc_weak *gc_weak_new(void *object)
{
    gc_weak *weak = malloc(sizeof *weak);
    *weak = object;
    return weak;
}

#endif
