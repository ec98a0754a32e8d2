/* Wraps <flipgc.h> as at step 1 of flipgc-converting(7): all that the collector
 * is told is that strings hold no pointers. */
#ifndef BENCH_UNTYPED_FLIPGC_H
#define BENCH_UNTYPED_FLIPGC_H

#include_next <flipgc.h>

#include "../unannotated.h"

#undef GC_NEW_REFS
#define GC_NEW_REFS(T, n) GC_NEW_ARRAY(T *, n)

#endif
