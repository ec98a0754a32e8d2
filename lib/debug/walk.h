/* A walk of the heap, with the world stopped. */
#ifndef FG_DEBUG_WALK_H
#define FG_DEBUG_WALK_H

#include "heap/block.h"

/* Calls `take` on each known object that has a header, in the generations and
 * in `from_space`, which is NULL outside a flip. */
void fg_each_object(struct block *from_space,
                    void (*take)(char *object, void *context), void *context);

#endif
