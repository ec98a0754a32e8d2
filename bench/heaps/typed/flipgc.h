/* Wraps <flipgc.h> as at step 2 of flipgc-converting(7): types are declared,
 * but no roots and no stores. */
#ifndef BENCH_TYPED_FLIPGC_H
#define BENCH_TYPED_FLIPGC_H

#include_next <flipgc.h>

#include "../unrooted.h"

#endif
