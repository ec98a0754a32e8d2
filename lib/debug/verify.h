/* FLIPGC_VERIFY.  A mistake ends the program, with a message that names it. */
#ifndef FG_DEBUG_VERIFY_H
#define FG_DEBUG_VERIFY_H

#include "flip/flip.h"

/* Checks every header and exact slot, `before` anything moves or after all. */
void fg_verify_heap(const struct flip *flip, bool before);

/* Calls `take` on each known object that has a header. */
void fg_each_object(void (*take)(char *object, void *context), void *context);

/* overrun.c: checks the headers before a flip, and prepares for that after one.
 * A new large object needs the last too. */
void fg_check_headers(void);
void fg_fence_heap(void);
void fg_fence_object(char *object, void *unused);

/* trap.c: has the use of a stale pointer reported. */
void fg_arm_trap(void);

/* Says which objects hold a pointer to that dead one where no flip looks. */
void fg_name_unlisted_fields(const void *stale);

#endif
