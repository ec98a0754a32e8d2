/* malloc's larger objects, each with a block to itself.  All of this needs the
 * heap's lock. */
#ifndef FG_SPACE_LARGE_FIXED_H
#define FG_SPACE_LARGE_FIXED_H

#include "space/fixed.h"

extern FG_HIDDEN struct space fg_large_fixed_space;

/* Of the objects that were visited, and so never read.  Whoever asks zeroes it.
 */
extern FG_HIDDEN size_t fg_unwritten_bytes;

/* In the blocks of both of malloc's spaces. */
FG_INLINE size_t fixed_bytes(void)
{
    return fg_slab_space.bytes + fg_large_fixed_space.bytes;
}

FG_INLINE size_t fixed_bytes_in_use(void)
{
    return fixed_bytes() - fg_unused_slab_bytes;
}

/* The places in a block of either space at which there may be an object. */
struct objects {
    char *first;
    char *end;
    size_t size;
};

FG_INLINE struct objects objects_of(const struct block *block)
{
    if (block->role == SLAB)
        return (struct objects){block->start, block->uncarved,
                                slot_size(block->size_class)};
    return (struct objects){block->object, block->object + 1, block->size + 1};
}

/* `slack` is room to grow into. */
struct block *fg_take_large_fixed(size_t size, size_t align, size_t slack);
bool fg_resize_large_fixed(struct block *block, size_t size);

/* Hands the pages of one object to a larger one, with no copy.  If it returns
 * true the first has lost its contents. */
bool fg_transplant_large_fixed(struct block *from, struct block *to);

#endif
