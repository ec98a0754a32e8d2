/* The fixed space, which serves malloc: slabs of slots of one size, and
 * large objects (large-fixed.h).  Its objects have no header and never move.
 *
 * A slot is at least a byte larger than its object, so that a pointer just past
 * the end keeps the right one alive. */
#ifndef FG_SPACE_FIXED_H
#define FG_SPACE_FIXED_H

#include "space/space.h"

/* Steps of 16 bytes up to 128, and then eight for each doubling.  0 is none. */
enum { SIZE_CLASSES = 73, SLOT_STEP = 16 };
#define LARGEST_SLOT (32 * KB)

/* Slots under a page long have slabs of at least this size. */
#define SLAB_SIZE (32 * KB)

/* fg_heap.slabs has, for each page of a slab, the size class and above it the
 * page's place in the slab.  0 sends free the slow way. */
enum { CLASS_BITS = 8 };

/* A free slot says so itself, wherever it is listed.  So a flip need not touch
 * the threads' caches, and a second free is noticed. */
struct __attribute__((may_alias)) free_slot {
    struct free_slot *next;
    uintptr_t seal;
};

struct fixed_space {
    uintptr_t secret;
    uint32_t sizes[SIZE_CLASSES];
    uint8_t classes[LARGEST_SLOT / SLOT_STEP]; /* by object size / SLOT_STEP */
};
extern FG_HIDDEN struct fixed_space fg_fixed;
extern FG_HIDDEN struct space fg_slab_space;

FG_INLINE size_t slot_size(unsigned size_class)
{
    return fg_fixed.sizes[size_class];
}

FG_INLINE uintptr_t seal_for(const struct free_slot *slot,
                             const struct free_slot *next)
{
    return fg_fixed.secret ^ (uintptr_t)slot ^ (uintptr_t)next;
}

FG_INLINE bool is_free_slot(const void *address)
{
    const struct free_slot *slot = address;
    return slot->seal == seal_for(slot, slot->next);
}

FG_INLINE struct free_slot *seal_slot(void *address, struct free_slot *next)
{
    struct free_slot *slot = address;
    *slot = (struct free_slot){next, seal_for(slot, next)};
    return slot;
}

FG_INLINE char *slot_around(const struct block *slab, const char *address)
{
    uint32_t offset = (uint32_t)(address - slab->start);
    return address < slab->uncarved
               ? slab->start + offset -
                     offset % fg_fixed.sizes[slab->size_class]
               : NULL;
}

/* These read only the table of slab pages, which is much smaller than the
 * blocks' descriptors.  The first gives 0 where that says nothing. */
FG_INLINE uint32_t slot_size_at(size_t offset)
{
    return fg_fixed.sizes[fg_heap.slabs[offset / PAGE] % (1 << CLASS_BITS)];
}

FG_INLINE uint32_t offset_in_slab(size_t offset)
{
    return (uint32_t)((fg_heap.slabs[offset / PAGE] >> CLASS_BITS) * PAGE +
                      offset % PAGE);
}

/* The rest need the heap's lock. */
void fg_start_fixed_space(void);

/* A list of free slots, and its length; NULL if there is no memory. */
struct free_slot *fg_take_slots(unsigned size_class, size_t *count);

/* Takes back a list of the slab's slots.  The last need not be sealed. */
void fg_return_slots(struct block *slab, struct free_slot *first,
                     struct free_slot *last, size_t count);

/* Sends every `free` of one of its slots the slow way. */
void fg_close_slab_to_free(const struct block *slab);

/* The bytes of slabs that are not in use.  Slots in threads' caches are. */
extern FG_HIDDEN size_t fg_unused_slab_bytes;

#endif
