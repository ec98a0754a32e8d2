/* There are two passes over the heap.  The first counts and marks.  The second
 * scans the spared blocks of undecided sites one at a time, and charges each
 * site for what they alone keep: a small header may hold a large leak.
 *
 * In a cycle the program runs between the steps.  So every slot that it could
 * be given is marked, and whatever is unmarked was unreachable at the start. */
#include "reclaim/sparing.h"

#include "heap/settings.h"
#include "os/lock.h"
#include "reclaim/sites.h"
#include "space/given-up.h"
#include "space/large-fixed.h"
#include "space/mutator.h"
#include "space/unaligned.h"
#include "trace/keep.h"
#include "trace/mark.h"

/* Between two looks at the clock. */
#define STINT (256 * KB)

/* However short a slice is, a pass must outrun the heap's growth. */
#define LEAST_PROGRESS MB

enum pass { NOT_BEGUN, COUNTING, CHARGING, FINISHED };

static struct {
    enum pass pass;
    size_t position; /* in the heap */
    struct losses losses;
    bool is_shielding;
    struct bitmap unscanned;

    /* The labelled blocks that the latest flip found unreachable. */
    struct bitmap lost;
} sparing;

void fg_note_recovery(const void *object)
{
    struct site *site = remove_member(&sparing.lost, object)
                            ? site_of(block_at(object), object)
                            : NULL;
    if (site != NULL)
        __atomic_store_n(&site->verdict, HIDES, __ATOMIC_RELAXED);
}

void fg_forget_losses(void)
{
    fg_empty_bitmap(&sparing.lost);
}

struct losses fg_losses(void)
{
    return sparing.losses;
}

void fg_reset_sparing(void)
{
    sparing.pass = NOT_BEGUN;
    sparing.position = 0;
    sparing.losses = (struct losses){0, 0};
    sparing.is_shielding = false;
}

void fg_shield_new_block(const void *object)
{
    if (sparing.is_shielding || is_unswept(block_at(object)))
        *state_at(object) |= CYCLE_MARKED;
}

void fg_end_sparing(struct flip *flip)
{
    (void)flip;
    sparing.is_shielding = false;
}

static void shield_cached_slots(void)
{
    sparing.is_shielding = true;
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next)
        for (size_t i = 1; i < SIZE_CLASSES; i++)
            for (struct free_slot *slot = each->cache.shelves[i].slots;
                 slot != NULL; slot = next_slot(slot))
                fg_shield_new_block(slot);
}

static void begin(const struct flip *flip)
{
    if (flip->record.is_sliced)
        shield_cached_slots();
    fg_forget_losses();
    fg_empty_bitmap(&sparing.unscanned);
    if (fg_sites.all.length > 1 && fg_cover_heap(&sparing.lost))
        fg_cover_heap(&sparing.unscanned);
    FOR_EACH (site, fg_sites.all)
        site->lost = 0;

    /* A flip copies in one pass only before malloc has made any block. */
    bool spares =
        fg_settings.reclaim != GC_RECLAIM_ALL && !flip->trace.is_moving;
    sparing.pass = spares ? COUNTING : FINISHED;
}

/* The same blocks are spared flip after flip, and many hold no pointer. */
static bool may_hold_pointers(const struct block *block, const char *object)
{
    if (block->role != SLAB)
        return true;
    struct sighting sighting = glance_at((const any_word *)object,
                                         slot_size(block->size_class) / WORD);
    return sighting.aligned || sighting.unaligned;
}

static void spare(struct tracer *tracer, const struct block *block,
                  char *object, const struct site *site)
{
    *state_at(object) |= tracer->trace->mark;
    if (!may_hold_pointers(block, object))
        return;
    if (site != NULL && site->verdict == UNDECIDED &&
        covers(&sparing.unscanned, object))
        add_member(&sparing.unscanned, object);
    else
        fg_keep(tracer, object);
}

/* A leaking site's block may yet be kept by one that is spared. */
static void count_loss(struct tracer *tracer, const struct block *block,
                       char *object, size_t size)
{
    struct site *site = site_of(block, object);
    sparing.losses.total += size;
    if (site != NULL) {
        site->lost += size;
        if (covers(&sparing.lost, object))
            add_member(&sparing.lost, object);
        if (site->verdict == LEAKS && fg_settings.reclaim != GC_RECLAIM_NONE)
            return;
    }
    sparing.losses.spared += size;
    spare(tracer, block, object, site);
}

static void count_in(struct tracer *tracer, const struct block *block)
{
    struct objects objects = objects_of(block);
    for (char *at = objects.first; at < objects.end; at += objects.size) {
        if (is_alive(tracer->trace, at) || is_given_up(at))
            continue;
        if (block->role != SLAB || !is_free_slot(at))
            count_loss(tracer, block, at, objects.size);
        else if (sparing.is_shielding)
            fg_shield_new_block(at);
    }
}

static bool drain(struct tracer *tracer, uint64_t deadline)
{
    while (fg_mark_some(tracer, STINT))
        if (deadline != FOREVER && fg_now() > deadline)
            return false;
    return true;
}

static bool charge_in(struct tracer *tracer, const struct block *block,
                      uint64_t deadline)
{
    struct range rest = starts_of(block);
    for (char *object;
         (object = fg_first_member(&sparing.unscanned, rest)) != NULL;
         rest.start = object + GRANULE) {
        remove_member(&sparing.unscanned, object);
        if (fg_find_object(object) != object)
            continue;
        size_t before = tracer->scanned + fg_object_bytes(object);
        struct site *site = site_of(block, object);
        fg_keep(tracer, object);
        bool is_drained = drain(tracer, deadline);
        if (site != NULL)
            site->lost += excess(tracer->scanned, before);
        if (!is_drained)
            return false;
    }
    return true;
}

/* Does the present pass for one page or block.  False if time has run out. */
static bool step(struct flip *flip, uint64_t deadline)
{
    char *at = fg_heap.base + sparing.position;
    if (!has_flag(at, HEADERLESS)) {
        sparing.position += PAGE;
        return true;
    }
    const struct block *block = block_at(at);
    if (is_fixed(block) && !fg_is_root_block(&flip->roots, block)) {
        if (sparing.pass == COUNTING)
            count_in(flip->tracer, block);
        else if (!charge_in(flip->tracer, block, deadline))
            return false;
    }
    sparing.position = heap_offset(block->end);
    return true;
}

bool fg_spare_some(struct flip *flip, uint64_t deadline)
{
    if (sparing.pass == NOT_BEGUN)
        begin(flip);
    for (; sparing.pass != FINISHED; sparing.pass++, sparing.position = 0) {
        if (sparing.pass == CHARGING && !drain(flip->tracer, deadline))
            return false;
        size_t least = sparing.position + LEAST_PROGRESS;
        while (sparing.position < fg_heap.size)
            if (!step(flip, deadline) ||
                (sparing.position > least && deadline != FOREVER &&
                 fg_now() > deadline))
                return false;
    }
    return true;
}

static void forget_the_dying(struct bitmap *bitmap, struct range rest,
                             unsigned alive)
{
    for (char *object; (object = fg_first_member(bitmap, rest)) != NULL;
         rest.start = object + GRANULE)
        if (!has_state(object, alive))
            remove_member(bitmap, object);
}

bool fg_forget_dying_blocks(struct block *block, const struct sweep *sweep)
{
    if (is_fixed(block)) {
        forget_the_dying(&fg_given_up.blocks, starts_of(block), sweep->alive);
        forget_the_dying(&sparing.lost, starts_of(block), sweep->alive);
    }
    return false;
}
