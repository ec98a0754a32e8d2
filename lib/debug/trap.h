/* The report on a stale pointer's first use. */
#ifndef FG_DEBUG_TRAP_H
#define FG_DEBUG_TRAP_H

#include "heap/block.h"

void fg_arm_trap(void);

/* Says which objects hold a pointer to that dead one where no flip looks. */
void fg_name_unlisted_fields(struct block *from_space, const void *stale);

#endif
