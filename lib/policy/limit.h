/* How much memory the heap may have.  All of it needs the heap's lock. */
#ifndef FG_POLICY_LIMIT_H
#define FG_POLICY_LIMIT_H

#include "base/base.h"

/* What may be allocated between major flips, however little is live. */
#define LEAST_BUDGET (8 * MB)

/* Reading the system's limits takes longer than a small program runs, so a
 * space may grow to this size first. */
#define UNLIMITED_SIZE (4 * MB)
void fg_learn_limits(void);
bool fg_limits_are_known(void);

/* GC_OPT_MAX_HEAP, with its default. */
size_t fg_max_heap(void);

/* The bytes in blocks that flips try to stay within.  Tables take the rest. */
size_t fg_soft_limit(void);

/* A copy of more takes memory that would be better spent on fewer flips, and
 * only one thread can make it. */
#define LARGEST_COPY (6 * MB)

/* As much of a budget as that allows, beside `kept` or else the live data. */
size_t fg_within_limit_above(size_t kept, size_t wanted);
size_t fg_within_limit(size_t wanted);

/* Part of the limit is kept for copying, and lent to the flip. */
void fg_lend_reserve(bool lent);
size_t fg_room_to_copy(void);

/* Whether flips at the limit have kept yielding next to nothing.  It is told of
 * each such flip, with the bytes that were allocated before it. */
bool fg_is_thrashing(size_t spent);

#endif
