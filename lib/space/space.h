/* The blocks that are in use, and how new objects get into them.  All of this
 * needs the heap's lock. */
#ifndef FG_SPACE_SPACE_H
#define FG_SPACE_SPACE_H

#include "heap/block.h"

struct space {
    struct block *young; /* allocated in since the last flip */
    struct block *old;   /* all the others, and malloc's */
    size_t spent;        /* bytes given to threads since the last flip */
    bool has_untyped;    /* an object may hold ambiguous words */
};
extern FG_HIDDEN struct space fg_space;

/* An empty block, in no list, for objects of about `bytes`. */
struct block *fg_new_bump_block(size_t bytes, size_t wanted_size);

/* A young block with a gap of `bytes`.  In `last_resort` it may have none. */
struct block *fg_block_to_allocate_in(size_t bytes, size_t wanted_size,
                                      bool last_resort);

/* Puts the gaps of a swept block up for reuse. */
void fg_offer_gaps(struct block *block);

/* A young large object, of the kind that holds no pointers, and not zeroed. */
char *fg_new_large_object(size_t size, size_t align, size_t slack);

#define BLOCK_SIZE (64 * KB)

/* The last word is spare, so that a pointer past an object is in its block. */
FG_INLINE char *end_of_objects(const struct block *block)
{
    return block->end - WORD;
}

#endif
