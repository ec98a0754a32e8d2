/* A set of objects: a bit for each granule of the heap.  A zeroed one
 * is empty, and it takes memory only where it has members. */
#ifndef FG_HEAP_BITMAP_H
#define FG_HEAP_BITMAP_H

#include "heap/heap.h"
#include "os/memory.h"

#include <sys/single_threaded.h>

struct bitmap {
    struct region region;
    size_t span; /* the bytes of heap that it has bits for */
};

/* These three need the heap's lock.  The first is false without memory. */
bool fg_cover_heap(struct bitmap *bitmap);
void fg_empty_bitmap(struct bitmap *bitmap);

/* The first member in `range`; or NULL. */
char *fg_first_member(const struct bitmap *bitmap, struct range range);

FG_INLINE bool covers(const struct bitmap *bitmap, const void *object)
{
    return heap_offset(object) <
           __atomic_load_n(&bitmap->span, __ATOMIC_ACQUIRE);
}

FG_INLINE uint64_t *word_for(const struct bitmap *bitmap, const void *object)
{
    return (uint64_t *)bitmap->region.start +
           heap_offset(object) / GRANULE / 64;
}

FG_INLINE uint64_t bit_for(const void *object)
{
    return UINT64_C(1) << (uintptr_t)object / GRANULE % 64;
}

FG_INLINE bool is_member(const struct bitmap *bitmap, const void *object)
{
    return covers(bitmap, object) &&
           (__atomic_load_n(word_for(bitmap, object), __ATOMIC_RELAXED) &
            bit_for(object)) != 0;
}

/* The bitmap must cover the object, and no other thread may be changing it. */
FG_INLINE void add_member(struct bitmap *bitmap, const void *object)
{
    *word_for(bitmap, object) |= bit_for(object);
}

/* Whether it was a member.  Any thread may do this, at any time. */
FG_INLINE bool remove_member(struct bitmap *bitmap, const void *object)
{
    if (!is_member(bitmap, object))
        return false;
    if (__libc_single_threaded)
        *word_for(bitmap, object) &= ~bit_for(object);
    else
        __atomic_fetch_and(word_for(bitmap, object), ~bit_for(object),
                           __ATOMIC_RELAXED);
    return true;
}

#endif
