/* The large space: objects with a header that have a block each, and never
 * move.  All of this needs the heap's lock. */
#ifndef FG_SPACE_LARGE_H
#define FG_SPACE_LARGE_H

#include "space/space.h"

extern FG_HIDDEN struct space fg_large_space;

/* A young object, of the kind that holds no pointers, and not zeroed.  `slack`
 * is room to grow into. */
char *fg_new_large_object(size_t size, size_t align, size_t slack);

#endif
