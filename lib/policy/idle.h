/* A program that drops its data and then allocates little would keep the memory
 * for good.  So a large heap gets a major flip, a look, when allocation dies
 * down, and at growing intervals while it stays so.  All but the first need the
 * heap's lock. */
#ifndef FG_POLICY_IDLE_H
#define FG_POLICY_IDLE_H

#include "policy/record.h"

/* Whether it is time to ask the next question. */
bool fg_look_may_be_due(void);
bool fg_heap_is_due_a_look(void);

/* After any flip.  A heap of up to `least_heap` is left alone. */
void fg_plan_next_look(const struct flip_record *flip, size_t least_heap);

/* When an incremental cycle begins, which will do. */
void fg_call_off_look(void);

#endif
