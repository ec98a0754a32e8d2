/* A thread's free slots, which malloc and free use without the lock.  A flip
 * may stop it at any point: the slot in hand is then in a register, and is
 * kept. */
#ifndef FG_HEAP_CACHE_H
#define FG_HEAP_CACHE_H

#include "heap/fixed.h"

struct shelf {
    struct free_slot *slots;
    int32_t room;        /* for so many more */
    uint32_t reciprocal; /* 2^32 / the slot size, rounded up */
};

struct cache {
    struct shelf shelves[SIZE_CLASSES];
};

/* Never NULL: a thread without a record has one with no slots and no room. */
extern FG_HIDDEN FG_THREAD_LOCAL struct cache *fg_cache;

_Noreturn void fg_report_damaged_slot(const void *slot);

/* The shelf must have a slot. */
FG_INLINE void *pop_slot(struct shelf *shelf)
{
    struct free_slot *slot = shelf->slots;
    if (UNLIKELY(!is_free_slot(slot)))
        fg_report_damaged_slot(slot);
    shelf->slots = slot->next;
    shelf->room++;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    *slot = (struct free_slot){NULL, 0};
    return slot;
}

FG_INLINE void shelve_slot(struct shelf *shelf, void *address)
{
    struct free_slot *slot = seal_slot(address, shelf->slots);
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    shelf->slots = slot;
    shelf->room--;
}

/* The rest need the heap's lock. */

/* Makes an empty cache, or none, the calling thread's. */
void fg_use_cache(struct cache *cache);

/* Stocks an empty shelf, and returns the bytes that it got. */
size_t fg_stock_shelf(struct shelf *shelf, unsigned size_class);

/* Makes room on a full one. */
void fg_thin_shelf(struct shelf *shelf, unsigned size_class);
void fg_empty_cache(struct cache *cache);

#endif
