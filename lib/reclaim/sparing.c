#include "reclaim/sparing.h"

#include "heap/settings.h"
#include "reclaim/sites.h"
#include "space/given-up.h"
#include "space/large-fixed.h"
#include "space/unaligned.h"
#include "trace/cheney.h"
#include "trace/keep.h"

/* The labelled blocks that the latest flip found unreachable, and kept. */
static struct bitmap lost;

void fg_note_recovery(const void *object)
{
    struct site *site =
        remove_member(&lost, object) ? site_of(block_at(object), object) : NULL;
    if (site != NULL)
        __atomic_store_n(&site->verdict, HIDES, __ATOMIC_RELAXED);
}

void fg_forget_losses(void)
{
    fg_empty_bitmap(&lost);
}

/* A leaking site's block may yet be kept by one that is spared. */
static bool is_spared(const struct block *block, const char *object,
                      size_t size)
{
    struct site *site = site_of(block, object);
    if (site == NULL)
        return true;
    site->lost += size;
    if (covers(&lost, object))
        add_member(&lost, object);
    return site->verdict != LEAKS || fg_settings.reclaim == GC_RECLAIM_NONE;
}

/* The same blocks are spared flip after flip, and many hold no pointer. */
static void keep(struct tracer *tracer, const struct block *block, char *object)
{
    struct sighting sighting = {true, true};
    if (block->role == SLAB)
        sighting =
            glance_at((any_word *)object, slot_size(block->size_class) / WORD);
    if (sighting.aligned || sighting.unaligned)
        fg_keep(tracer, object);
    else
        *state_at(object) |= tracer->trace->mark;
}

static void spare_in(const struct block *block, struct tracer *tracer,
                     struct losses *losses)
{
    struct objects objects = objects_of(block);
    for (char *at = objects.first; at < objects.end; at += objects.size) {
        if (is_alive(tracer->trace, at) || is_given_up(at) ||
            (block->role == SLAB && is_free_slot(at)))
            continue;
        losses->total += objects.size;
        if (is_spared(block, at, objects.size)) {
            losses->spared += objects.size;
            keep(tracer, block, at);
        }
    }
}

/* Nothing is scanned until all are counted, or a site's figure would depend on
 * the order of the blocks. */
struct losses fg_spare_hidden_blocks(struct flip *flip)
{
    struct losses losses = {0, 0};
    fg_forget_losses();
    if (fg_settings.reclaim == GC_RECLAIM_ALL)
        return losses;
    if (fg_sites.all.length > 1)
        fg_cover_heap(&lost);
    FOR_EACH (site, fg_sites.all)
        site->lost = 0;
    struct block *lists[] = {flip->from_space, fg_generations.old};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        FOR_EACH_BLOCK (block, lists[i])
            if (is_fixed(block) && !fg_is_root_block(&flip->roots, block))
                spare_in(block, flip->tracer, &losses);
    fg_scan(flip->tracer);
    return losses;
}

static void forget_the_dying(struct bitmap *bitmap, const struct trace *trace)
{
    struct range rest = {fg_heap.base, fg_heap.base + bitmap->span};
    for (char *object; (object = fg_first_member(bitmap, rest)) != NULL;
         rest.start = object + GRANULE)
        if (has_flag(object, trace->condemned) && !is_alive(trace, object))
            *word_for(bitmap, object) &= ~bit_for(object);
}

void fg_forget_dying_blocks(struct flip *flip)
{
    forget_the_dying(&fg_given_up.blocks, &flip->trace);
    forget_the_dying(&lost, &flip->trace);
}
