/* How much free memory is held for malloc.  It needs the heap's lock. */
#ifndef FG_POLICY_FIXED_POLICY_H
#define FG_POLICY_FIXED_POLICY_H

#include "base/base.h"

/* How far malloc's spaces may grow between two flips. */
extern FG_HIDDEN size_t fg_fixed_budget;

/* Gives back what `free` has given up, beyond what will soon be used again. */
void fg_trim_after_free(void);

#endif
