/* A flip, phase by phase.  trace/cheney.c has the copying; flipgc-internals(7)
 * has the reasons.
 *
 * No object may move before every pin is known.  If the heap has no ambiguous
 * words, the roots give all the pins, and one pass can do the rest.  Otherwise
 * a mark phase comes first, and is often all there is to do. */
#include "flip/flip.h"

#include "flip/evacuate.h"
#include "flip/hooks.h"
#include "flip/root-set.h"
#include "flip/stores.h"
#include "flip/sweep.h"
#include "os/lock.h"
#include "policy/limit.h"
#include "space/bump.h"
#include "space/mutator.h"
#include "trace/cheney.h"
#include "trace/mark.h"
#include "trace/to-space.h"
#include "trace/work.h"
#include "weak/weak.h"
#include "world/world.h"

/* It outlasts a flip, since the next minor one goes on filling its blocks. */
static FG_UNSCANNED struct to_space to_space;

void fg_release_to_space(void)
{
    fg_leave_to_space(&to_space);
}

static void visit_exact_roots(struct flip *flip)
{
    fg_visit_exact_roots(&flip->roots, &flip->tracer->visitor);
    if (flip->record.kind == MINOR)
        flip->record.rescanned =
            fg_visit_remembered(OLD, &flip->tracer->visitor);
}

static void trace(struct flip *flip)
{
    visit_exact_roots(flip);
    fg_scan(flip->tracer);
    fg_run_hooks(AFTER_TRACE, flip);
    fg_settle_weak_entries(flip->tracer, flip->record.kind == MINOR);
    fg_run_hooks(AFTER_WEAK, flip);
}

static void copy_in_one_pass(struct flip *flip)
{
    fg_choose_all_blocks(flip);
    fg_begin_moving(flip->tracer);
    trace(flip);
}

static void mark_and_copy(struct flip *flip)
{
    trace(flip);
    if (!fg_choose_sparse_blocks(flip))
        return;
    fg_begin_moving(flip->tracer);
    visit_exact_roots(flip);
    fg_forward_weak_entries(flip->tracer);
    FOR_EACH_BLOCK (block, flip->from_space)
        fg_rescan_block(flip->tracer, block);
    fg_scan(flip->tracer);
}

static void begin_trace(struct flip *flip)
{
    const struct flip_plan *plan = &flip->plan;
    bool minor = flip->record.kind == MINOR;
    flip->trace = (struct trace){.number = FLIP_TRACE,
                                 .condemned = CONDEMNED,
                                 .mark = MARKED,
                                 .alive = minor ? MARKED | OLD : MARKED,
                                 .grey = GREY,
                                 .pinned = PINNED,
                                 .pins_exactly = plan->workers == 1,
                                 .trusts_slots = plan->trusts_slots,
                                 .address_mask = plan->address_mask,
                                 .stays = ANCHORED,
                                 .workers = plan->workers,
                                 .seats = 1,
                                 .to = &to_space};
    fg_begin_tracer(flip->tracer, &flip->trace, 0);
    if (!minor)
        fg_release_to_space();
    to_space.is_full = false;
    to_space.block_size = plan->block_size;
    to_space.allowance = plan->allowance;
    to_space.recycles = plan->recycles;
    to_space.leaves_bulky = !plan->moves_all && !plan->has_mark_phase;
}

static void trace_and_move(struct flip *flip)
{
    fg_lend_reserve(true);
    if (flip->plan.has_mark_phase)
        mark_and_copy(flip);
    else
        copy_in_one_pass(flip);
    fg_lend_reserve(false);
    flip->record.copied = fg_close_to_space(&to_space);
    flip->record.survived += flip->record.copied;
    flip->record.ran_out_of_room = to_space.is_full;
    flip->record.workers = flip->trace.seats;
}

/* A few objects that could not move would hold a block each. */
static void free_empty_pages(void)
{
    fg_release_to_space();
    FOR_EACH_BLOCK (block, fg_generations.old)
        if (block->role == BUMP && block->live != 0 &&
            block->live < block_size(block) / 2)
            fg_free_empty_pages(block);
}

static const char *collect(struct flip *flip)
{
    ASSERT(flip->record.kind != MINOR || !fg_heap.is_unwatched);
    fg_give_up_own_runs();
    fg_prepare_heap();
    fg_run_hooks(AFTER_STOP, flip);

    fg_condemn(flip);
    flip->plan = fg_plan_flip(&flip->record);
    begin_trace(flip);
    const char *failure = fg_mark_ambiguous_roots(flip);
    if (failure != NULL) {
        fg_undo_condemn(flip);
        return failure;
    }
    trace_and_move(flip);
    ASSERT(stack_depth(flip->tracer) == 0 &&
           !fg_has_listed_work(&flip->trace, 0));

    fg_forward_newest(&flip->trace);
    fg_run_hooks(BEFORE_SWEEP, flip);
    fg_sweep(flip);
    if (flip->record.kind == COMPACTING)
        free_empty_pages();
    fg_run_hooks(BEFORE_FORGETTING, flip);
    fg_restart_barrier();
    fg_run_hooks(AFTER_SWEEP, flip);
    return NULL;
}

void fg_conclude(struct flip *flip)
{
    void (*plan)(const struct flip_record *record) = fg_plan_after;
    FOR_EACH_HOOK (hooks, plan_after)
        plan = hooks->plan_after;
    if (flip->record.failure == NULL)
        fg_add_to_totals(&flip->record);
    plan(&flip->record);
    fg_run_hooks(AFTER_RESUME, flip);
}

struct order {
    enum flip_kind kind;
    const void *const *arguments;
    bool is_done;
};

/* The state lies on the collector's stack, which is never taken for roots. */
static void flip_aside(void *argument, char *left_at)
{
    struct order *order = argument;
    struct tracer tracer;
    struct flip flip = {
        .record = {.kind = order->kind, .started = fg_now()},
        .roots = {.left_at = left_at, .arguments = order->arguments},
        .tracer = &tracer};
    struct flip_record *record = &flip.record;
    fg_run_hooks(BEFORE_STOP, &flip);
    if (record->kind == MINOR && fg_rescans_are_long())
        fg_await_allocators();
    record->failure = fg_stop_world();
    if (record->failure == NULL)
        record->failure = collect(&flip);
    fg_resume_world();
    record->pause = fg_now() - record->started;
    order->is_done = record->failure == NULL;
    fg_conclude(&flip);
}

bool fg_flip(enum flip_kind kind, const void *const *arguments)
{
    struct order order = {kind, arguments, false};
    fg_run_aside(flip_aside, &order);
    return order.is_done;
}
