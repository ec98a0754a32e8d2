/* The fast paths of malloc and free, which touch only the thread's cache. */
#ifndef FG_MALLOC_FAST_H
#define FG_MALLOC_FAST_H

#include "malloc/malloc.h"
#include "space/cache.h"

/* malloc's serves the sizes below the first, and free's the slab pages that
 * have a bit in the second.  Zero turns either off, at no further cost. */
extern FG_HIDDEN size_t fg_fast_sizes;
extern FG_HIDDEN unsigned fg_fast_classes;

FG_INLINE unsigned class_for(size_t size)
{
    return fg_fixed.classes[size / SLOT_STEP];
}

/* NULL if the slow path has to do it. */
FG_INLINE void *malloc_quickly(size_t size)
{
    if (UNLIKELY(size >= fg_fast_sizes))
        return NULL;
    struct shelf *shelf = &fg_cache->shelves[class_for(size)];
    return LIKELY(shelf->slots != NULL) ? pop_slot(shelf) : NULL;
}

/* The shelf for a slot that is in use, if free's fast path is on; or NULL.  The
 * product's low half is small just when the size divides the offset. */
FG_INLINE struct shelf *shelf_for(const void *address)
{
    size_t offset = heap_offset(address);
    if (UNLIKELY(offset >= fg_heap.size))
        return NULL;
    unsigned page = fg_heap.slabs[offset / PAGE];
    struct shelf *shelf = &fg_cache->shelves[page & fg_fast_classes];
    uint32_t in_slab = (uint32_t)((page >> CLASS_BITS) * PAGE + offset % PAGE);
    if (UNLIKELY(in_slab * shelf->reciprocal >= shelf->reciprocal ||
                 is_free_slot(address)))
        return NULL;
    return shelf;
}

FG_INLINE void free_inline(void *address)
{
    struct shelf *shelf = shelf_for(address);
    if (LIKELY(shelf != NULL && shelf->room > 0))
        shelve_slot(shelf, address);
    else if (address != NULL)
        fg_free_slowly(address);
}

#endif
