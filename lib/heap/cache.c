#include "heap/cache.h"

#include "heap/settings.h"
#include "os/file.h"

#define SHELF_BYTES (64 * KB)

static struct cache no_cache;
FG_THREAD_LOCAL struct cache *fg_cache = &no_cache;

void fg_report_damaged_slot(const void *slot)
{
    fg_die("the block at %p was written to after it was freed, or overrun from "
           "the one before; FLIPGC_IGNORE_FREE=1 makes the first harmless",
           slot);
}

static int32_t capacity(unsigned size_class)
{
    return (int32_t)max_size(SHELF_BYTES / slot_size(size_class), 4);
}

void fg_use_cache(struct cache *cache)
{
    fg_cache = cache != NULL ? cache : &no_cache;
    if (cache == NULL || !fg_settings.serves_malloc)
        return;
    for (unsigned i = 1; i < SIZE_CLASSES; i++)
        cache->shelves[i] = (struct shelf){
            NULL, capacity(i), (uint32_t)(UINT32_MAX / slot_size(i) + 1)};
}

size_t fg_stock_shelf(struct shelf *shelf, unsigned size_class)
{
    size_t count = 0;
    shelf->slots = fg_take_slots(size_class, &count);
    shelf->room -= (int32_t)count;
    return count * slot_size(size_class);
}

void fg_thin_shelf(struct shelf *shelf, unsigned size_class)
{
    int32_t wanted = capacity(size_class) / 2;
    while (shelf->room < wanted && shelf->slots != NULL)
        fg_return_slot(pop_slot(shelf));
}

void fg_empty_cache(struct cache *cache)
{
    for (unsigned i = 1; i < SIZE_CLASSES; i++)
        while (cache->shelves[i].slots != NULL)
            fg_return_slot(pop_slot(&cache->shelves[i]));
}
