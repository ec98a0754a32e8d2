/* The annotations, for builds in which they mean nothing. */
#ifndef BENCH_UNANNOTATED_H
#define BENCH_UNANNOTATED_H

#include "unrooted.h"

#undef GC_TYPE
#define GC_TYPE(...) struct unannotated

#endif
