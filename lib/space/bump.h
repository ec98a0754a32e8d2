/* The bump space: objects with headers, end to end, which can move.  All of
 * this needs the heap's lock. */
#ifndef FG_SPACE_BUMP_H
#define FG_SPACE_BUMP_H

#include "space/space.h"

#define BLOCK_SIZE (64 * KB)

extern FG_HIDDEN struct space fg_bump_space;

/* An empty block, among the old ones, for objects of about `bytes`.  A `size`
 * of 0 asks for the smallest that will do. */
struct block *fg_new_bump_block(size_t bytes, size_t size);

/* A swept block that is sure to have a free run of `bytes`, or NULL.  It has
 * the narrowest such run, or else the widest of all. */
struct block *fg_take_recyclable(size_t bytes, bool widest);

/* Frees the pages of a swept block that have no object, by cutting it into
 * pieces.  Nothing may be allocating or copying into it. */
void fg_free_empty_pages(struct block *block);

/* The last word is spare, so that a pointer past an object is in its block. */
FG_INLINE char *end_of_objects(const struct block *block)
{
    return block->end - WORD;
}

#endif
