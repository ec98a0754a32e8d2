#include "flip/sweep.h"

#include "flip/hooks.h"
#include "os/sandbox.h"
#include "trace/work.h"

/* From this size, asking the kernel costs less than reading zeros. */
#define MAY_BE_EMPTY (4 * MB)

static bool note_written(struct range part, void *context)
{
    char **end = context;
    if (part.end > *end)
        *end = part.end;
    return true;
}

/* A new array is often far from filled, and to read the rest would take a fault
 * for each page. */
static void measure_unwritten(struct block *block)
{
    char *end = block->object;
    fg_each_written_part(&(struct mapping){.readable = true},
                         (struct range){end, end + block->size}, note_written,
                         &end);
    fg_close_pagemap();
    block->unwritten = block->size - (size_t)(end - block->object);
}

static void condemn_list(struct flip *flip, struct block *list)
{
    FOR_EACH_BLOCK (block, list) {
        ASSERT(!has_flag(block->start, CONDEMNED) && !block->quarantined &&
               !is_unswept(block));
        if (fg_is_root_block(&flip->roots, block)) {
            flip->record.survived += block_size(block);
            continue;
        }
        if (block->role == BUMP)
            unlink_block(block, BY_NEED);
        if (block->role == LARGE && block->is_young && block->was_clean &&
            block->size >= MAY_BE_EMPTY && !fg_is_sandboxed() &&
            !holds_no_pointers(*header_of(block->object)))
            measure_unwritten(block);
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
    if (block->role == LARGE)
        block->unwritten = 0;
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

void fg_sweep_block(struct block *block, struct sweep *sweep)
{
    block->sweeps = fg_generations.sweeps;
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
                          .kept = START | ODD | CYCLE_MARKED | CYCLE_GREY};
    FOR_EACH_BLOCK (block, flip->from_space) {
        sweep.tally = fg_take_tally(&flip->trace, block);
        fg_sweep_block(block, &sweep);
    }
    ASSERT(flip->from_space == NULL);
    flip->record.survived += sweep.survived;
    flip->record.pinned = sweep.pinned;
}
