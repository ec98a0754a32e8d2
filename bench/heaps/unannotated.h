/* The annotations, for builds in which they mean nothing. */
#ifndef BENCH_UNANNOTATED_H
#define BENCH_UNANNOTATED_H

#undef GC_TYPE
#undef GC_ROOT
#undef GC_ROOT_ARRAY
#undef GC_SET

#define GC_TYPE(...) struct unannotated
#define GC_ROOT(...) (void)0
#define GC_ROOT_ARRAY(array, n) (void)(n)
#define GC_SET(slot, value) (void)((slot) = (value))
#define gc_init(flags) (void)0

#endif
