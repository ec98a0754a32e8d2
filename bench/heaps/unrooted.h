/* The promises and what keeps them, for builds that make none. */
#ifndef BENCH_UNROOTED_H
#define BENCH_UNROOTED_H

#undef GC_ROOT
#undef GC_ROOT_ARRAY
#undef GC_SET

#define GC_ROOT(...) (void)0
#define GC_ROOT_ARRAY(array, n) (void)(n)
#define GC_SET(slot, value) (void)((slot) = (value))
#define gc_init(flags) (void)0

#endif
