#include "cycle/sweeping.h"

#include "flip/stores.h"
#include "flip/sweep.h"
#include "os/lock.h"
#include "space/mutator.h"
#include "trace/work.h"

/* Between two looks at the clock. */
#define STRIDE (8 * MB)

/* Weak references are cleared by the marks, so until then those stay. */
void fg_sweep_for_cycle(struct cycle *cycle, struct block *block)
{
    unsigned kept = START | ODD | (cycle->phase == CLEARING ? CYCLE_MARKED : 0);
    ASSERT(is_unswept(block));
    struct flip *flip = &cycle->flip;
    struct sweep sweep = {.mark = CYCLE_MARKED,
                          .alive = CYCLE_MARKED,
                          .kept = kept,
                          .tally = fg_take_tally(&flip->trace, block)};
    flip->record.condemned += block_size(block);
    fg_sweep_block(block, &sweep);
    flip->record.survived += sweep.survived;
}

/* A thread goes on allocating in its own blocks, so they cannot wait. */
void fg_begin_sweeping(struct cycle *cycle)
{
    fg_forward_newest(&cycle->flip.trace);
    fg_generations.sweeps++;
    cycle->position = 0;
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next) {
        struct block *own[] = {each->small.block, each->medium.block};
        for (size_t i = 0; i < COUNT_OF(own); i++)
            if (own[i] != NULL)
                fg_sweep_for_cycle(cycle, own[i]);
    }
}

/* Byte by byte, since a thread may be giving the states between their START. */
static void unmark(const struct block *block)
{
    FOR_EACH_OBJECT (object, block, CYCLE_MARKED | CYCLE_GREY)
        *state_at(object) &= (uint8_t) ~(CYCLE_MARKED | CYCLE_GREY);
}

/* Returns where the next block, if any, starts. */
static char *sweep_at(struct cycle *cycle, char *address)
{
    if (!has_flag(address, IN_USE))
        return address + PAGE;
    struct block *block = block_at(address);
    char *end = block->end;
    if (block->quarantined)
        return end;
    if (is_unswept(block) && !fg_is_root_block(&cycle->flip.roots, block)) {
        fg_sweep_for_cycle(cycle, block);
    } else {
        block->sweeps = fg_generations.sweeps;
        unmark(block);
    }
    return end;
}

bool fg_sweep_some(struct cycle *cycle, uint64_t deadline)
{
    ASSERT(cycle->phase == SWEEPING);
    do {
        char *start = fg_heap.base + cycle->position;
        char *end = start + min_size(STRIDE, fg_heap.size - cycle->position);
        char *at = start;
        while (at < end)
            at = sweep_at(cycle, at);
        cycle->position = heap_offset(at);
        if (!cycle->has_barrier)
            fg_untrack_pages(&cycle->tracker,
                             (struct range){align_down(start, HUGE_PAGE),
                                            align_down(at, HUGE_PAGE)});
    } while (cycle->position < fg_heap.size && fg_now() < deadline);
    return cycle->position == fg_heap.size;
}
