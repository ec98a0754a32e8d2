/* Wraps the next <flipgc.h>, the real one or Boehm's stand-in, so that a
 * program tells its collector nothing: no types, no roots, no barrier, and
 * not even that strings hold no pointers. */
#ifndef BENCH_PLAIN_FLIPGC_H
#define BENCH_PLAIN_FLIPGC_H

#include_next <flipgc.h>

#include "../unannotated.h"

#undef GC_NEW_REFS
#undef gc_malloc_atomic

#define GC_NEW_REFS(T, n) GC_NEW_ARRAY(T *, n)
#define gc_malloc_atomic gc_malloc

#endif
