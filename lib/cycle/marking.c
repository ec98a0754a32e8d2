/* New objects are unmarked, and the program may store a pointer to an unmarked
 * object in one that has been scanned.  So what it has stored to is scanned
 * again: the remembered slots, or without a barrier the written pages.  Marking
 * is over when one pause has seen the roots and all such stores, and leaves
 * nothing to scan.  tests/cycle/protocol.pml has a model of this. */
#include "cycle/marking.h"

#include "flip/hooks.h"
#include "flip/root-set.h"
#include "flip/stores.h"
#include "os/lock.h"
#include "trace/mark.h"
#include "trace/parallel.h"
#include "trace/work.h"
#include "weak/weak.h"

/* Each of these takes the kernel, or the marker, about a quarter of a
 * millisecond. */
#define TO_PROTECT (16 * MB)
#define TO_SEARCH (256 * MB)
#define TO_RESCAN (512 * KB)

/* When a slice has to scan a whole array again, and so is long in any case, the
 * marking gets its share.  Otherwise there would be thousands of such slices.
 */
#define LONG_RESCAN MB

void fg_begin_marking(struct cycle *cycle)
{
    struct flip *flip = &cycle->flip;
    flip->plan = fg_plan_cycle();
    flip->trace = (struct trace){.number = CYCLE_TRACE,
                                 .condemned = IN_USE,
                                 .mark = CYCLE_MARKED,
                                 .alive = CYCLE_MARKED,
                                 .grey = CYCLE_GREY,
                                 .trusts_slots = flip->plan.trusts_slots,
                                 .address_mask = flip->plan.address_mask,
                                 .workers = flip->plan.workers,
                                 .seats = 1};
    fg_heap.is_marking = true;
}

static void rescan(struct range pages, void *tracer)
{
    if (tracer != NULL)
        fg_visit_range(pages, CYCLE_MARKED,
                       &((struct tracer *)tracer)->visitor);
}

/* The first part of a large array can lead to every page of the states.  If
 * malloc has filled the heap, each of those would then take a fault. */
static void touch_states(struct range range)
{
    for (char *at = range.start; at < range.end; at += PAGE * GRANULE)
        if (has_flag(at, HEADERLESS) && block_at(at)->role == SLAB)
            *(volatile uint8_t *)state_at(at) |= 0;
}

/* Goes on with a pass over the written pages.  True at its end. */
static bool take_written_pages(struct cycle *cycle, struct tracer *tracer,
                               uint64_t deadline)
{
    struct range heap = {fg_heap.base, fg_heap.base + fg_heap.size};
    size_t stride = tracer != NULL ? TO_SEARCH : TO_PROTECT;
    char *at = fg_track_pages(&cycle->tracker, heap)
                   ? heap.start + cycle->position
                   : NULL;
    while (at != NULL && at < heap.end) {
        char *end = at + min_size(stride, (size_t)(heap.end - at));
        if (tracer == NULL)
            touch_states((struct range){at, end});
        at = fg_take_dirty_pages(&cycle->tracker, (struct range){at, end},
                                 tracer != NULL ? TO_RESCAN : stride, rescan,
                                 tracer);
        if (at != heap.end && fg_now() > deadline)
            break;
    }
    if (at == NULL)
        cycle->failure = "the kernel has stopped tracking writes";
    cycle->position = at != NULL && at != heap.end ? heap_offset(at) : 0;
    return at == heap.end;
}

bool fg_protect_some(struct cycle *cycle, uint64_t deadline)
{
    return take_written_pages(cycle, NULL, deadline);
}

static bool mark_roots(struct cycle *cycle, const struct root_scan *roots)
{
    struct flip *flip = &cycle->flip;
    flip->roots = (struct root_scan){.left_at = roots->left_at,
                                     .arguments = roots->arguments};
    cycle->failure = fg_mark_ambiguous_roots(flip);
    if (cycle->failure == NULL)
        fg_visit_exact_roots(&flip->roots, &flip->tracer->visitor);
    return cycle->failure == NULL;
}

/* The roots are marked in every slice, since a thread may have been stopped
 * between the barrier and its store, whose record is about to be forgotten. */
static bool mark_with_barrier(struct cycle *cycle,
                              const struct root_scan *roots, uint64_t deadline)
{
    struct tracer *tracer = cycle->flip.tracer;
    if (!mark_roots(cycle, roots))
        return false;
    uint64_t started = fg_now();
    if (fg_visit_remembered(CYCLE_MARKED, &tracer->visitor) >= LONG_RESCAN)
        deadline = max_size(deadline, fg_now() + (fg_now() - started) / 2);
    return fg_mark_until(tracer, deadline);
}

static bool mark_with_kernel(struct cycle *cycle, const struct root_scan *roots,
                             uint64_t deadline)
{
    struct tracer *tracer = cycle->flip.tracer;
    if (!fg_mark_until(tracer, deadline))
        return false;
    if (cycle->position != 0 &&
        !(take_written_pages(cycle, tracer, deadline) &&
          fg_mark_until(tracer, deadline) && fg_now() < deadline))
        return false;
    cycle->attempts++;
    return mark_roots(cycle, roots) && fg_mark_until(tracer, deadline) &&
           take_written_pages(cycle, tracer, deadline) &&
           fg_mark_until(tracer, deadline);
}

static bool run_last_hooks(struct flip *flip, uint64_t deadline)
{
    FOR_EACH_HOOK (hooks, before_last_pause)
        if (!hooks->before_last_pause(flip, deadline))
            return false;
    return true;
}

/* While the hooks are at work, there is no use in an attempt to finish.  They
 * come only with a malloc, and so never with a barrier. */
static bool mark_all(struct cycle *cycle, const struct root_scan *roots,
                     uint64_t deadline)
{
    struct flip *flip = &cycle->flip;
    if (cycle->has_barrier)
        return mark_with_barrier(cycle, roots, deadline);
    if (cycle->has_converged)
        return run_last_hooks(flip, deadline) &&
               mark_with_kernel(cycle, roots, deadline);
    cycle->has_converged = mark_with_kernel(cycle, roots, deadline);
    if (!cycle->has_converged || run_last_hooks(flip, deadline))
        return cycle->has_converged;
    cycle->attempts = 0;
    return false;
}

bool fg_mark_slice(struct cycle *cycle, const struct root_scan *roots,
                   uint64_t deadline)
{
    struct flip *flip = &cycle->flip;
    struct tracer tracer;
    ASSERT(cycle->phase == MARKING && fg_heap.is_marking);
    flip->tracer = &tracer;
    fg_begin_tracer(&tracer, &flip->trace, 0);
    bool is_done =
        mark_all(cycle, roots, deadline) &&
        fg_follow_weak_entries(&tracer, &cycle->weak_position, deadline) &&
        fg_mark_until(&tracer, deadline);
    if (is_done) {
        fg_run_hooks(AFTER_TRACE, flip);
        fg_settle_weak_entries(&tracer, false);
        fg_run_hooks(AFTER_WEAK, flip);
    }
    fg_spill(&tracer, stack_depth(&tracer));
    flip->tracer = NULL;
    return is_done;
}

static void unmark(const struct trace *trace, struct block *list)
{
    FOR_EACH_BLOCK (block, list) {
        fg_take_tally(trace, block);
        fg_clear_state_bits(starts_of(block), CYCLE_MARKED | CYCLE_GREY);
    }
}

void fg_abandon_marking(struct cycle *cycle)
{
    fg_drop_work(&cycle->flip.trace);
    unmark(&cycle->flip.trace, fg_generations.young);
    unmark(&cycle->flip.trace, fg_generations.old);
}
