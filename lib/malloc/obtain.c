#include "malloc/obtain.h"

#include "api/calls.h"
#include "cycle/cycle.h"
#include "flip/flip.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "policy/fixed-policy.h"
#include "reclaim/pace.h"
#include "reclaim/sites.h"
#include "reclaim/sparing.h"
#include "reclaim/verdict.h"
#include "reclaim/watch.h"
#include "space/given-up.h"
#include "space/large-fixed.h"
#include "space/mutator.h"

#include <errno.h>

/* A verdict, the flip that acts on it, and a compaction. */
enum { FLIPS_FOR_ROOM = 3 };

/* The bits for an ignored `free` are mapped while there is memory for them. */
static void pay_for(size_t bytes)
{
    fg_self->allocated += bytes;
    fg_pay_for_watch(bytes);
    if (fg_settings.ignore_free && fg_given_up.blocks.span < fg_heap.size)
        fg_cover_heap(&fg_given_up.blocks);
}

/* A watch or a cycle that is under way must not take it for garbage. */
static void announce(const void *object)
{
    if (fg_is_watching())
        fg_exempt_from_watch(object);
    if (fg_cycle_is_on())
        fg_shield_new_block(object);
}

static void *take_slot(unsigned size_class)
{
    struct shelf *shelf = &fg_cache->shelves[size_class];
    if (shelf->slots == NULL) {
        size_t bytes = fg_stock_shelf(size_class);
        if (fg_is_watching() || fg_cycle_is_on())
            for (struct free_slot *slot = shelf->slots; slot != NULL;
                 slot = next_slot(slot))
                announce(slot);
        pay_for(bytes);
    }
    return shelf->slots != NULL ? pop_slot(shelf) : NULL;
}

static void *take_large(const struct order *order, size_t slack)
{
    struct block *block = fg_take_large_fixed(order->size, order->align, slack);
    if (block == NULL)
        return NULL;
    fg_label_large(block, order->site);
    announce(block->object);
    pay_for(block->size + 1);
    return block->object;
}

static void *take(const struct order *order, size_t slack)
{
    return order->size_class != 0 ? take_slot(order->size_class)
                                  : take_large(order, slack);
}

static void *take_as_last_resort(const struct order *order)
{
    FOR_EACH_HOOK (hooks, on_last_resort)
        hooks->on_last_resort();
    fg_empty_cache(&fg_self->cache);
    fg_trim_heap(0);
    return take(order, 0);
}

static bool is_stressed(void)
{
    return fg_settings.stress != 0 && fg_settings.reclaim != GC_RECLAIM_NONE &&
           fg_may_flip_for_malloc() &&
           ++fg_self->since_stress % fg_settings.stress == 0;
}

static void flip_if_due(size_t size)
{
    bool stressed = is_stressed();
    size_t allocated = fg_self->allocated - fg_self->paid_for;
    fg_self->paid_for = fg_self->allocated;
    if (fg_cycle_is_on()) {
        if (!fg_may_flip_for_malloc() ||
            fg_advance_cycle(allocated, stressed, NULL))
            return;
    } else if (!(stressed || fg_malloc_should_flip(size)) ||
               fg_begin_cycle(fg_fixed_budget / 4 + MB, NULL)) {
        return;
    }
    fg_flip(stressed ? COMPACTING : MAJOR, NULL);
}

static void *flip_and_take(const struct order *order)
{
    flip_if_due(order->size);
    void *block = take(order, order->slack);
    for (int i = 0; block == NULL; i++) {
        block = take_as_last_resort(order);
        if (block == NULL && (i == FLIPS_FOR_ROOM ||
                              !fg_malloc_should_flip_for_room(order->size) ||
                              !fg_flip(i == 0 ? MAJOR : COMPACTING, NULL)))
            break;
    }
    return block;
}

void *fg_obtain_block(const struct order *order)
{
    int saved = errno;
    void *block = NULL;
    if (fg_begin_call() != NULL) {
        fg_lock_heap();
        block = flip_and_take(order);
        fg_unlock_heap();
        fg_end_call();
        fg_log_leaking_sites();
    }
    errno = saved;
    return block;
}

void fg_keep_pace(void)
{
    int saved = errno;
    fg_lock_heap();
    if (fg_self != NULL)
        flip_if_due(0);
    fg_pay_for_watch(256 * KB);
    fg_unlock_heap();
    errno = saved;
}
