/* malloc's larger objects, each with a block to itself.  All of this needs the
 * heap's lock. */
#ifndef FG_SPACE_LARGE_FIXED_H
#define FG_SPACE_LARGE_FIXED_H

#include "space/fixed.h"

/* `slack` is room to grow into. */
struct block *fg_take_large_fixed(size_t size, size_t align, size_t slack);
bool fg_resize_large_fixed(struct block *block, size_t size);

/* Hands the pages of one object to a larger one, with no copy.  If it returns
 * true the first has lost its contents. */
bool fg_transplant_large_fixed(struct block *from, struct block *to);

#endif
