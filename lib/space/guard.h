/* Blocks of malloc's whose pages the program has protected, unmapped, locked or
 * the like.  A flip never touches one: the kernel reads it instead, as a root.
 * All of this needs the heap's lock. */
#ifndef FG_SPACE_GUARD_H
#define FG_SPACE_GUARD_H

#include "heap/block.h"

/* The large ones, by BY_NEED.  They can die; a slab cannot be swept. */
extern FG_HIDDEN struct block *fg_guarded_large;

/* Guards the blocks that overlap `range`, which may lie anywhere. */
void fg_guard_range(struct range range);

/* Finds those that were changed behind libc's back.  The world is stopped. */
void fg_guard_changed_pages(void);

#endif
