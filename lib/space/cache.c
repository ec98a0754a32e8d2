#include "space/cache.h"

#include "heap/settings.h"
#include "os/file.h"

/* A shelf starts small, so that an idle thread holds little.  It doubles each
 * time that it runs out of slots after it had too many. */
#define FIRST_SHELF (4 * KB)
#define LARGEST_SHELF (128 * KB)

/* More slots than this, freed lately, are out of the processor's cache. */
enum { MOST_SLOTS = 256 };

static struct cache no_cache;
FG_THREAD_LOCAL struct cache *fg_cache = &no_cache;

void fg_report_damaged_slot(const void *slot)
{
    fg_die("the block at %p was written to after it was freed, or overrun from "
           "the one before; FLIPGC_IGNORE_FREE=1 makes the first harmless",
           slot);
}

static void set_capacity(struct cache *cache, unsigned size_class, size_t bytes)
{
    size_t slots = min_size(bytes, LARGEST_SHELF) / slot_size(size_class);
    uint16_t capacity = (uint16_t)min_size(slots, MOST_SLOTS);
    cache->shelves[size_class].room += capacity - cache->capacities[size_class];
    cache->capacities[size_class] = capacity;
}

void fg_use_cache(struct cache *cache)
{
    fg_cache = cache != NULL ? cache : &no_cache;
    if (cache == NULL || !fg_settings.serves_malloc)
        return;
    for (unsigned i = 1; i < SIZE_CLASSES; i++) {
        cache->shelves[i].reciprocal = UINT32_MAX / fg_fixed.sizes[i] + 1;
        set_capacity(cache, i, FIRST_SHELF);
    }
}

/* A slab may have more slots than fit.  They are not counted, or the next free
 * would send them back. */
size_t fg_stock_shelf(unsigned size_class)
{
    struct cache *cache = fg_cache;
    struct shelf *shelf = &cache->shelves[size_class];
    size_t size = slot_size(size_class);
    if (cache->overflowed[size_class])
        set_capacity(cache, size_class,
                     2 * size * max_size(cache->capacities[size_class], 1));
    cache->overflowed[size_class] = false;
    size_t count = 0;
    shelf->slots = fg_take_slots(size_class, &count);
    shelf->room = (int32_t)excess(cache->capacities[size_class], count);
    return count * size;
}

/* Slots that are freed in a row often share a slab, and go back as one chain.
 */
static void return_slots(struct shelf *shelf, int32_t room)
{
    while (shelf->room < room && shelf->slots != NULL) {
        struct free_slot *first = shelf->slots;
        struct block *slab = block_at(first);
        struct free_slot *last;
        struct free_slot *next = first;
        int32_t count = 0;
        do {
            last = next;
            next = next_slot(last);
        } while (++count < room - shelf->room &&
                 range_holds(block_range(slab), next));
        shelf->slots = next;
        shelf->room += count;
        fg_return_slots(slab, first, last, (size_t)count);
    }
}

void fg_overfill_shelf(unsigned size_class, void *slot)
{
    struct cache *cache = fg_cache;
    struct shelf *shelf = &cache->shelves[size_class];
    shelve_slot(shelf, slot);
    cache->overflowed[size_class] |= shelf->room < 0;
    return_slots(shelf, cache->capacities[size_class] / 2);
}

void fg_empty_cache(struct cache *cache)
{
    for (unsigned i = 1; i < SIZE_CLASSES; i++) {
        return_slots(&cache->shelves[i], INT32_MAX / 2);
        cache->shelves[i].room = cache->capacities[i];
    }
}
