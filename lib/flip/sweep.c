#include "flip/sweep.h"

#include "debug/dead.h"
#include "debug/quarantine.h"
#include "flip/barrier.h"
#include "flip/evacuate.h"
#include "heap/settings.h"
#include "os/sanitizer.h"
#include "space/fixed.h"
#include "space/space.h"
#include "trace/mark.h"

static unsigned resting_flags(const struct block *block)
{
    if (is_fixed(block))
        return IN_USE | HEADERLESS;
    return fg_settings.generational ? IN_USE | WATCHED : IN_USE;
}

/* To a minor flip, the old objects in a young block are marked and pinned. */
static void condemn_block(struct flip *flip, struct block *block)
{
    bool minor = flip->kind == MINOR;
    if (minor && has_flag(block->start, WATCHED))
        fg_forget_young_slots(block);
    if (block->has_bits) {
        FOR_EACH_LINE (line, block) {
            uint64_t old = minor ? line->mark : 0;
            *line = (struct line){line->start, .mark = old, .pin = old};
        }
    }
    if (block->role == BUMP) {
        unlink_block(block, BY_NEED);
        block->old = block->live;
        if (fg_wants_quarantine())
            fg_index_block(block);
    }
    if (!minor)
        block->live = 0;

    unsigned flags = resting_flags(block) & ~(unsigned)WATCHED;
    bool plain =
        block->role == BUMP && !fg_settings.serves_malloc && !fg_sanitized;
    fg_set_flags(block, flags | CONDEMNED | (plain ? 0 : CAREFUL));
    link_block(&fg_from_space, block, BY_STATE);
    flip->condemned += block_size(block);
}

static void condemn_list(struct flip *flip, struct block *list)
{
    FOR_EACH_BLOCK (block, list) {
        if (fg_is_root_block(&flip->roots, block))
            flip->survived += block_size(block);
        else
            condemn_block(flip, block);
    }
}

void fg_condemn(struct flip *flip)
{
    condemn_list(flip, fg_space.young);
    if (flip->kind != MINOR)
        condemn_list(flip, fg_space.old);
}

static void return_to_space(struct block *block)
{
    fg_set_flags(block, resting_flags(block));
    link_block(block->is_owned ? &fg_space.young : &fg_space.old, block,
               BY_STATE);
}

void fg_reprieve(void)
{
    fg_abandon_marking();
    FOR_EACH_BLOCK (block, fg_from_space) {
        if (block->role == BUMP)
            block->live = block->old;
        block->has_bits = true;
        block->has_greys = false;
        return_to_space(block);
    }
}

static void discard(struct block *block)
{
    if (fg_wants_quarantine()) {
        fg_record_dead(block);
        fg_quarantine_block(block);
    } else {
        fg_drop_block(block);
    }
}

static void sweep_bumped(struct flip *flip, struct block *block)
{
    if (block->live == 0 && !block->is_owned) {
        discard(block);
        return;
    }
    size_t old = flip->kind == MINOR ? block->old : 0;
    size_t pinned = flip->has_survey ? block->pinned : fg_pinned_bytes(block);
    flip->survived += block->live - old;
    flip->pinned += excess(pinned, old);
    if (fg_wants_quarantine())
        fg_poison_dead(block);
    FOR_EACH_LINE (line, block)
        *line = (struct line){.start = line->mark, .mark = line->mark};
    block->has_bits = true;
    block->fresh = block->fresh_end;
    return_to_space(block);
    if (!block->is_owned)
        fg_offer_gaps(block);
}

static void sweep_large(struct flip *flip, struct block *block)
{
    if (!is_marked(block->object)) {
        discard(block);
        return;
    }
    flip->survived += fg_object_bytes(block->object);
    flip->pinned +=
        is_pinned(block->object) ? fg_object_bytes(block->object) : 0;
    block->has_bits = true;
    return_to_space(block);
}

static void sweep_fixed(struct flip *flip, struct block *block)
{
    return_to_space(block);
    size_t live = fg_sweep_fixed(block);
    flip->survived += live;
    flip->pinned += live;
}

void fg_sweep(struct flip *flip)
{
    fg_trim_quarantine();
    FOR_EACH_BLOCK (block, fg_from_space) {
        if (block->role == BUMP)
            sweep_bumped(flip, block);
        else if (block->role == LARGE)
            sweep_large(flip, block);
        else
            sweep_fixed(flip, block);
    }
}
