/* Stands in for <flipgc.h> with malloc, which does not zero.  The workload
 * sees BY_HAND and frees what it drops. */
#ifndef BENCH_BY_HAND_FLIPGC_H
#define BENCH_BY_HAND_FLIPGC_H

#include "../unannotated.h"

#include <stdlib.h>

#define BY_HAND 1

#define GC_NEW(T) ((T *)malloc(sizeof(T)))
#define GC_NEW_REFS(T, n) ((T **)malloc((n) * sizeof(T *)))
#define gc_malloc_atomic malloc
#define gc_collect() (void)0
#define gc_on_exhausted(handler) (void)(handler)

#endif
