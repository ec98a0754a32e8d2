/* A set of addresses, which is filled and then searched.  A zeroed one is
 * empty. */
#ifndef FG_CONTAINERS_RANGES_H
#define FG_CONTAINERS_RANGES_H

#include "containers/vector.h"

typedef VECTOR(struct range) range_set;

/* Sorts the ranges, and merges those that overlap.  Unlike qsort it does not
 * allocate. */
void fg_order_ranges(range_set *set);

/* In an ordered set: the first range that ends above `address`, or NULL. */
const struct range *fg_range_from(const range_set *set, const char *address);

#endif
