/* The phases of a cycle, and the pacing of its slices.
 *
 * With a barrier, each slice of marking rides on a minor flip.  That has seen
 * to the young objects, and its remembered set names the stores to the old. */
#include "cycle/cycle.h"

#include "cycle/marking.h"
#include "cycle/sweeping.h"
#include "flip/flip.h"
#include "flip/hooks.h"
#include "flip/root-set.h"
#include "heap/settings.h"
#include "os/file.h"
#include "os/limits.h"
#include "os/lock.h"
#include "os/sandbox.h"
#include "os/sanitizer.h"
#include "space/mutator.h"
#include "weak/references.h"
#include "world/world.h"

/* However late the cycle is, so much is allocated between two slices. */
#define LEAST_ALLOWANCE (96 * KB)

/* However short a slice is, it marks so many times what was allocated since the
 * last, up to that much.  So the marking outruns the program. */
enum { LEAST_WORK = 8 };

/* The other phases are short, and hold memory back while they last. */
#define SHORT_ALLOWANCE (256 * KB)

/* The kernel's search of the heap may not fit in any slice of the usual length.
 * So after these, each attempt to finish may take longer than the last. */
enum { USUAL_ATTEMPTS = 3 };

static FG_UNSCANNED struct cycle the_cycle;

bool fg_cycle_is_on(void)
{
    return the_cycle.phase != IDLE;
}

bool fg_cycle_is_marking(void)
{
    return the_cycle.phase == MARKING;
}

void fg_sweep_early(struct block *block)
{
    fg_sweep_for_cycle(&the_cycle, block);
}

/* Workers have to end, and threads to wake, after the deadline. */
static uint64_t slice_length(const struct cycle *cycle)
{
    uint64_t length = min_size(fg_settings.max_pause, 60 * SECOND) / 4 * 3;
    return length + max_size(length / 2, 20 * MICROSECOND) *
                        excess(cycle->attempts, USUAL_ATTEMPTS);
}

static void note_pause(struct cycle *cycle, uint64_t pause)
{
    struct flip_record *record = &cycle->flip.record;
    record->slices += pause;
    record->longest_slice = max_size(record->longest_slice, pause);
}

static void end_cycle(struct cycle *cycle)
{
    if (!cycle->has_barrier)
        fg_close_tracker(&cycle->tracker);
    fg_heap.is_marking = false;
    cycle->phase = IDLE;
}

static void complete(struct cycle *cycle)
{
    struct flip *flip = &cycle->flip;
    end_cycle(cycle);
    flip->record.workers = flip->trace.seats;
    flip->record.survived += fg_totals.live - cycle->live_when_marked;
    fg_conclude(flip);
}

/* The phases after the marking, which need no stopped thread. */
static void clear_and_sweep(struct cycle *cycle, uint64_t deadline)
{
    if (cycle->phase == CLEARING && fg_clear_some_references(deadline))
        cycle->phase = SWEEPING;
    if (cycle->phase == SWEEPING && fg_sweep_some(cycle, deadline))
        complete(cycle);
}

/* Spreads what is left to mark over what is left to allocate. */
static void pace(struct cycle *cycle, size_t marked)
{
    cycle->to_mark = max_size(excess(cycle->to_mark, marked), 4 * marked + 1);
    double share = (double)marked / (double)cycle->to_mark;
    cycle->allowance = cycle->attempts > 1
                           ? 0
                           : (size_t)(share * (double)cycle->runway * 0.75);
}

/* The checking tools walk all objects, so they must not meet dead ones. */
static void mark_slice(struct cycle *cycle, const struct flip *pause,
                       uint64_t deadline)
{
    struct flip *flip = &cycle->flip;
    size_t before = flip->trace.scanned;
    flip->trace.quota =
        before + LEAST_WORK * min_size(cycle->since_slice, LEAST_ALLOWANCE);
    cycle->since_slice = 0;
    if (!fg_mark_slice(cycle, &pause->roots, deadline)) {
        pace(cycle, flip->trace.scanned - before);
        return;
    }
    fg_release_to_space();
    fg_run_hooks(BEFORE_SWEEP, flip);
    cycle->live_when_marked = fg_totals.live + pause->record.survived;
    cycle->attempts = 0;
    cycle->allowance = 0;
    cycle->phase = CLEARING;
    fg_begin_sweeping(cycle);
    if (fg_settings.verify || fg_sanitized) {
        fg_clear_some_references(FOREVER);
        cycle->phase = SWEEPING;
        fg_sweep_some(cycle, FOREVER);
    }
    fg_run_hooks(AFTER_SWEEP, flip);
}

/* Before anything else that collects the old objects. */
static void wind_up(void)
{
    struct cycle *cycle = &the_cycle;
    if (cycle->phase == PROTECTING || cycle->phase == MARKING) {
        fg_abandon_marking(cycle);

        /* A child of fork may keep the tracker's descriptor open. */
        if (!cycle->has_barrier)
            fg_untrack_pages(
                &cycle->tracker,
                (struct range){fg_heap.base, fg_heap.base + fg_heap.size});
        end_cycle(cycle);
    }
    clear_and_sweep(cycle, FOREVER);
}

static void after_stop(struct flip *flip)
{
    if (flip != &the_cycle.flip && flip->record.kind != MINOR)
        wind_up();
}

static void after_minor(struct flip *flip)
{
    struct cycle *cycle = &the_cycle;
    if (flip->record.kind != MINOR || cycle->phase != MARKING)
        return;
    uint64_t now = fg_now();
    uint64_t length = slice_length(cycle);
    mark_slice(cycle, flip,
               max_size(flip->record.started + length, now + length / 4));
    flip->record.slice = fg_now() - now;
    note_pause(cycle, fg_now() - flip->record.started);
    if (cycle->failure != NULL)
        wind_up();
}

static void on_last_resort(void)
{
    clear_and_sweep(&the_cycle, FOREVER);
}

static void stop_and_mark(struct cycle *cycle, struct flip *slice,
                          uint64_t deadline)
{
    cycle->failure = fg_stop_world();
    if (cycle->failure == NULL) {
        fg_prepare_heap();
        mark_slice(cycle, slice, deadline);
    }
    fg_resume_world();
}

static void slice_aside(void *arguments, char *left_at)
{
    struct cycle *cycle = &the_cycle;
    struct flip slice = {.record = {.kind = SLICE, .started = fg_now()},
                         .roots = {.left_at = left_at, .arguments = arguments}};
    uint64_t length = slice_length(cycle);
    uint64_t deadline = slice.record.started + length;
    cycle->allowance = SHORT_ALLOWANCE;
    if (cycle->phase == MARKING)
        stop_and_mark(cycle, &slice, deadline);
    else if (cycle->phase != PROTECTING)
        clear_and_sweep(cycle, deadline - length / 2);
    else if (fg_protect_some(cycle, deadline - length / 2))
        cycle->phase = MARKING;
    cycle->since_slice = 0;
    slice.record.pause = slice.record.slice = fg_now() - slice.record.started;
    note_pause(cycle, slice.record.pause);
    fg_add_to_totals(&slice.record);
    FOR_EACH_HOOK (hooks, after_slice)
        hooks->after_slice(&slice.record);
}

static void say_why_not(const char *reason)
{
    static const char *said;
    if (fg_settings.log && reason != said)
        fg_say("FLIPGC_MAX_PAUSE cannot be kept, because %s; full flips are "
               "made instead (see flipgc-pauses(7))",
               reason);
    said = reason;
}

bool fg_advance_cycle(size_t allocated, bool insists,
                      const void *const *arguments)
{
    struct cycle *cycle = &the_cycle;
    ASSERT(fg_cycle_is_on());
    cycle->runway = excess(cycle->runway, allocated);
    cycle->since_slice += allocated;
    if (!insists &&
        cycle->since_slice < max_size(cycle->allowance, LEAST_ALLOWANCE))
        return true;
    if (!cycle->has_barrier || cycle->phase != MARKING)
        fg_run_aside(slice_aside, (void *)arguments);
    else if (!fg_flip(MINOR, arguments))
        cycle->failure = "a minor flip has failed";
    if (cycle->failure == NULL)
        return true;
    say_why_not(cycle->failure);
    wind_up();
    return false;
}

static const char *open_tracker(struct cycle *cycle)
{
    if (fg_is_sandboxed())
        return "the program has a seccomp filter";

    /* What `free` then unmaps would no longer be tracked. */
    if (fg_settings.serves_malloc && fg_address_limit() != SIZE_MAX)
        return "the address space is limited";
    return fg_open_tracker(&cycle->tracker);
}

bool fg_begin_cycle(size_t runway, const void *const *arguments)
{
    static struct hooks hooks = {
        .at = {[AFTER_STOP] = after_stop, [BEFORE_FORGETTING] = after_minor},
        .on_last_resort = on_last_resort};
    struct cycle *cycle = &the_cycle;
    ASSERT(!fg_cycle_is_on());
    if (fg_settings.max_pause == 0 || fg_heap.size == 0)
        return false;
    *cycle = (struct cycle){.flip.record = {.kind = MAJOR, .is_sliced = true},
                            .has_barrier = fg_heap.has_barrier,
                            .runway = runway,
                            .to_mark = fg_footprint.used};
    const char *failure = cycle->has_barrier ? NULL : open_tracker(cycle);
    if (failure != NULL) {
        say_why_not(failure);
        return false;
    }
    fg_add_hooks(&hooks);
    fg_begin_marking(cycle);
    fg_run_hooks(BEFORE_CYCLE, &cycle->flip);
    cycle->phase = cycle->has_barrier ? MARKING : PROTECTING;
    return fg_advance_cycle(0, true, arguments);
}
