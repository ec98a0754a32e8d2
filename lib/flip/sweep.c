#include "flip/sweep.h"

#include "flip/hooks.h"
#include "trace/work.h"

static void condemn_list(struct flip *flip, struct block *list)
{
    FOR_EACH_BLOCK (block, list) {
        ASSERT(!has_flag(block->start, CONDEMNED) && !block->quarantined);
        if (fg_is_root_block(&flip->roots, block)) {
            flip->record.survived += block_size(block);
            continue;
        }
        if (block->role == BUMP)
            unlink_block(block, BY_NEED);
        fg_set_flags(block, block->space->flags | CONDEMNED);
        link_block(&flip->from_space, block, BY_STATE);
        flip->record.condemned += block_size(block);
    }
}

void fg_condemn(struct flip *flip)
{
    condemn_list(flip, fg_generations.young);
    if (flip->record.kind != MINOR)
        condemn_list(flip, fg_generations.old);
}

static void return_to_space(struct block *block)
{
    unsigned flags = block->space->flags;
    bool watched = fg_heap.has_barrier && (flags & HEADERLESS) == 0;
    fg_set_flags(block, watched ? flags | WATCHED : flags);
    link_block(block->is_young ? &fg_generations.young : &fg_generations.old,
               block, BY_STATE);
}

void fg_undo_condemn(struct flip *flip)
{
    fg_drop_work(&flip->trace);
    FOR_EACH_BLOCK (block, flip->from_space) {
        fg_clear_state_bits(starts_of(block), PINNED | MARKED | GREY);
        return_to_space(block);
    }
}

static void sweep_block(struct block *block, struct sweep *sweep)
{
    FOR_EACH_HOOK (hooks, on_sweep)
        if (hooks->on_sweep(block, sweep))
            return;
    if (block->space->sweep(block, sweep)) {
        block->is_young = block->is_owned && block->role == BUMP;
        return_to_space(block);
    } else {
        block->space->drop(block);
    }
}

void fg_sweep(struct flip *flip)
{
    struct sweep sweep = {.mark = flip->trace.mark,
                          .alive = flip->trace.alive,
                          .kept = START | ODD};
    FOR_EACH_BLOCK (block, flip->from_space) {
        sweep.tally = fg_take_tally(&flip->trace, block);
        sweep_block(block, &sweep);
    }
    ASSERT(flip->from_space == NULL);
    flip->record.survived += sweep.survived;
    flip->record.pinned = sweep.pinned;
}
