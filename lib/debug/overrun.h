/* FLIPGC_VERIFY's search for writes past the end of an object. */
#ifndef FG_DEBUG_OVERRUN_H
#define FG_DEBUG_OVERRUN_H

#include "heap/block.h"

/* The first checks the headers before a flip, and the second prepares for that
 * after one.  A new large object needs the third. */
void fg_check_headers(struct block *from_space);
void fg_fence_heap(void);
void fg_fence_object(char *object, void *unused);

#endif
