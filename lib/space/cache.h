/* A thread's free slots, which malloc and free use without the lock.  A flip
 * may stop it at any point: the slot in hand is then in a register, and is
 * kept. */
#ifndef FG_SPACE_CACHE_H
#define FG_SPACE_CACHE_H

#include "space/fixed.h"

struct shelf {
    struct free_slot *slots;
    int32_t room;        /* for so many more */
    uint32_t reciprocal; /* 2^32 / the slot size, rounded up */
};

struct cache {
    struct shelf shelves[SIZE_CLASSES];
    uint16_t capacities[SIZE_CLASSES];
    bool overflowed[SIZE_CLASSES]; /* since it was last stocked */
};

/* Never NULL: a thread without a record has one with no slots and no room. */
extern FG_HIDDEN FG_THREAD_LOCAL struct cache *fg_cache;

_Noreturn void fg_report_damaged_slot(const void *slot);

FG_INLINE struct free_slot *next_slot(const struct free_slot *slot)
{
    if (UNLIKELY(!is_free_slot(slot)))
        fg_report_damaged_slot(slot);
    return slot->next;
}

/* The shelf must have a slot. */
FG_INLINE void *pop_slot(struct shelf *shelf)
{
    struct free_slot *slot = shelf->slots;
    shelf->slots = next_slot(slot);
    shelf->room++;
    __builtin_prefetch(shelf->slots, 1);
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

/* Stocks an empty shelf of the calling thread's, and returns the bytes. */
size_t fg_stock_shelf(unsigned size_class);

/* Puts a slot on a shelf that may be full, and leaves it half full at most. */
void fg_overfill_shelf(unsigned size_class, void *slot);

void fg_empty_cache(struct cache *cache);

#endif
