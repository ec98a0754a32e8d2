/* The policy's part for malloc's blocks.  All of it needs the heap's lock. */
#ifndef FG_POLICY_FIXED_POLICY_H
#define FG_POLICY_FIXED_POLICY_H

#include "policy/record.h"

void fg_set_fixed_budget(void);
bool fg_fixed_is_overspent(size_t size);

/* After a major flip, or one that failed.  `root_cost` is in bytes of heap. */
void fg_plan_fixed_after(const struct flip_record *flip, size_t root_cost);

/* How far the space may grow between two flips. */
size_t fg_fixed_budget(void);

/* Gives back what `free` has given up, beyond what will soon be used again. */
void fg_trim_after_free(void);

#endif
