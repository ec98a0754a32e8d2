/* The fast paths of malloc and free, which touch only the thread's cache. */
#ifndef FG_MALLOC_FAST_H
#define FG_MALLOC_FAST_H

#include "malloc/shared.h"
#include "space/cache.h"

/* malloc serves from the thread's cache the sizes below a limit, and free
 * returns to it the slots of slab pages that have a bit in a mask.  Zero turns
 * either off, at no further cost. */
struct paths {
    size_t fast_sizes; /* in line */
    unsigned fast_classes;
    size_t cached_sizes; /* with a label to see to, but no lock */
    unsigned cached_classes;
};
extern FG_HIDDEN struct paths fg_paths;

FG_INLINE unsigned class_for(size_t size)
{
    return fg_fixed.classes[size / SLOT_STEP];
}

/* NULL if the slow path has to do it. */
FG_INLINE void *malloc_quickly(size_t size)
{
    if (UNLIKELY(size >= fg_paths.fast_sizes))
        return NULL;
    struct shelf *shelf = &fg_cache->shelves[class_for(size)];
    return LIKELY(shelf->slots != NULL) ? pop_slot(shelf) : NULL;
}

/* The shelf for a slot that is in use, if `classes` allows it; or NULL.  The
 * product's low half is small just when the size divides the offset. */
FG_INLINE struct shelf *shelf_for(const void *address, unsigned classes)
{
    size_t offset = heap_offset(address);
    if (UNLIKELY(offset >= fg_heap.size))
        return NULL;
    unsigned page = fg_heap.slabs[offset / PAGE];
    struct shelf *shelf = &fg_cache->shelves[page & classes];
    uint32_t in_slab = (uint32_t)((page >> CLASS_BITS) * PAGE + offset % PAGE);
    if (UNLIKELY(in_slab * shelf->reciprocal >= shelf->reciprocal ||
                 is_free_slot(address)))
        return NULL;
    return shelf;
}

FG_INLINE void free_inline(void *address)
{
    struct shelf *shelf = shelf_for(address, fg_paths.fast_classes);
    if (LIKELY(shelf != NULL && shelf->room > 0))
        shelve_slot(shelf, address);
    else if (address != NULL)
        fg_free_slowly(address);
}

#endif
