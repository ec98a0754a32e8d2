#include "boehm/collect.h"

#include "boehm/finalizers.h"
#include "boehm/kinds.h"
#include "boehm/links.h"
#include "boehm/lock.h"
#include "boehm/options.h"
#include "boehm/pace.h"
#include "boehm/roots.h"
#include "boehm/stacks.h"
#include "boehm/stats.h"
#include "boehm/threads.h"
#include "cycle/cycle.h"
#include "flip/flip.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "world/world.h"

#include <string.h>
#include <sys/single_threaded.h>

/* A cycle is not told of less, since each time costs a list of static data. */
#define LEAST_PAYMENT (96 * KB)

/* No word of these bytes is an address. */
enum { SPOILED = 0xdb };

static struct {
    bool is_calling_back; /* the program, before a flip or after one */
    bool has_static_data;
    bool has_stacks;
    struct root_scan *stacks_wanted_by;

    /* Without GC_all_interior_pointers, a word in the heap keeps a cell only if
     * it points at its first granule, or at one of these offsets. */
    bool displacements[LARGEST_CELL];
} collector;

FG_EXPORT void GC_register_displacement(size_t offset)
{
    if (offset < LARGEST_CELL)
        collector.displacements[offset] = true;
}
ALIAS(GC_debug_register_displacement, GC_register_displacement);

static void announce(GC_EventType event)
{
    event_fn *listener = fg_boehm.on_event;
    if (listener != NULL)
        listener(event);
}

static bool is_stoppable(const struct thread *thread)
{
    return thread != fg_thread && thread->blocked_at == NULL;
}

static void announce_for_threads(GC_EventType event)
{
    thread_event_fn *listener = fg_boehm.on_thread_event;
    if (listener != NULL)
        FOR_EACH_THREAD (thread)
            if (is_stoppable(thread))
                listener(event, (void *)thread->handle);
}

static bool next_to_stop(size_t *position, pid_t *id)
{
    struct thread *thread = (struct thread *)*position;
    do
        thread = fg_next_thread(thread);
    while (thread != NULL && !is_stoppable(thread));
    *position = (size_t)thread;
    *id = thread != NULL ? thread->id : 0;
    return thread != NULL;
}

/* Only a whole flip comes here. */
static void after_stop(struct flip *flip)
{
    (void)flip;
    announce_for_threads(GC_EVENT_THREAD_SUSPENDED);
    announce(GC_EVENT_POST_STOP_WORLD);
    announce(GC_EVENT_MARK_START);
    fg_empty_cell_cache(&fg_thread->cache);
}

static void before_cycle(struct flip *flip)
{
    (void)flip;
    announce(GC_EVENT_MARK_START);
}

/* A program's own function calls this one after it has declared which stack
 * each thread is on. */
static void push_stacks(void)
{
    struct root_scan *scan = collector.stacks_wanted_by;
    collector.stacks_wanted_by = NULL;
    if (scan != NULL)
        collector.has_stacks = fg_scan_registered_stacks(scan);
}

notify_fn *GC_push_other_roots = push_stacks;

static const char *scan_roots(struct root_scan *scan)
{
    tracer_of(scan->context)->trace->displacements = NULL;
    collector.stacks_wanted_by = scan;
    fg_let_program_push(scan);
    push_stacks();
    bool complete = collector.has_stacks && collector.has_static_data &&
                    fg_scan_data_roots(scan);
    fg_close_pagemap();
    fg_close_peephole();
    return complete ? NULL : "a stack or a library's data cannot be read";
}

/* A mark procedure may read memory outside the heap, whose changes a cycle does
 * not see.  So what it has marked of the program's own kinds is visited again.
 */
static void after_roots(struct flip *flip)
{
    gc_visitor *visitor = &flip->tracer->visitor;
    bool is_cycle = flip->record.is_sliced;
    struct block *blocks = is_cycle ? fg_generations.old : flip->from_space;
    for (struct cell_kind *kind = fg_kinds; kind < fg_kinds + CELL_KINDS;
         kind++) {
        if (kind->is_root)
            fg_visit_cells_of(kind, blocks, START, visitor);
        else if (is_cycle && kind->number > TYPED_ARRAY &&
                 kind->scanning == SCAN_BY_VISIT)
            fg_visit_cells_of(kind, blocks, flip->trace.mark, visitor);
    }
    fg_visit_strong_toggles(visitor);
    fg_visit_finalizer_roots(visitor);
    if (!GC_all_interior_pointers)
        flip->trace.displacements = collector.displacements;
}

static void after_trace(struct flip *flip)
{
    FOR_EACH_THREAD (thread) {
        fg_flush_cell_cache(&thread->cache);
        fg_keep_cell_runs(&thread->cache, flip->trace.mark);
    }
    announce(GC_EVENT_MARK_END);
    fg_clear_short_links(&flip->trace);
    fg_queue_finalizers(flip->tracer);
    fg_clear_long_links(&flip->trace);
}

/* A program that still uses a dead object should not find it intact. */
static bool spoil_the_dead(struct block *block, const struct sweep *sweep)
{
    if (fg_settings.verify)
        FOR_EACH_OBJECT (cell, block, START)
            if (!has_state(cell, sweep->alive))
                memset(cell, SPOILED, cell_size(block));
    return false;
}

/* A cycle has yet to sweep most blocks, but threads go on with theirs. */
static void after_sweep(struct flip *flip)
{
    FOR_EACH_THREAD (thread)
        fg_sweep_cell_cache(&thread->cache, fg_sweep_early);
    GC_gc_no++;
    if (!flip->record.is_sliced)
        announce(GC_EVENT_PRE_START_WORLD);
}

static uint64_t count_allocated(void)
{
    return fg_count_traffic().allocated;
}

void fg_attach_to_flips(void)
{
    static struct hooks hooks = {.at = {[AFTER_STOP] = after_stop,
                                        [AFTER_ROOTS] = after_roots,
                                        [AFTER_TRACE] = after_trace,
                                        [AFTER_SWEEP] = after_sweep,
                                        [BEFORE_CYCLE] = before_cycle},
                                 .on_sweep = spoil_the_dead,
                                 .scan_roots = scan_roots,
                                 .plan_after = fg_pace_after,
                                 .count_allocated = count_allocated};
    fg_generations.has_untyped = true;
    fg_add_hooks(&hooks);
    fg_stop_only(next_to_stop);
}

/* Signals wait for the end of a pause, and a handler may leave by longjmp.  So
 * the guard against callbacks is down for as long as one lasts. */
static bool flip_wholly(void)
{
    announce(GC_EVENT_PRE_STOP_WORLD);
    collector.is_calling_back = false;
    bool is_done = fg_flip(MAJOR, NULL);
    collector.is_calling_back = true;
    announce_for_threads(GC_EVENT_THREAD_UNSUSPENDED);
    announce(GC_EVENT_POST_START_WORLD);
    return is_done;
}

static bool run_slice(bool insists)
{
    size_t allocated = excess(fg_cells->allocated, fg_thread->paid_for);
    fg_thread->paid_for = fg_cells->allocated;
    collector.is_calling_back = false;
    bool goes_well = fg_cycle_is_on()
                         ? fg_advance_cycle(allocated, insists, NULL)
                         : fg_begin_cycle(fg_cell_runway(), NULL);
    collector.is_calling_back = true;
    return goes_well;
}

/* Threads with coroutines may take a lock in the start callback, and release it
 * when they push their stacks.  A cycle has them push many times. */
static bool may_slice(void)
{
    return fg_settings.max_pause != 0 &&
           (fg_boehm.is_incremental || __libc_single_threaded ||
            fg_boehm.on_start == NULL || GC_push_other_roots == push_stacks);
}

enum effort { SLICE_IF_DUE, A_SLICE, A_FLIP };

/* What Boehm's library calls while the world runs is called here too, on the
 * program's own stack. */
static bool collect(enum effort effort)
{
    if (GC_dont_gc != 0 || collector.is_calling_back || fg_is_running_aside())
        return false;
    collector.is_calling_back = true;
    if (!may_slice())
        effort = A_FLIP;
    if (!fg_cycle_is_on())
        announce(GC_EVENT_START);
    if ((effort == A_FLIP || !fg_cycle_is_on()) && fg_boehm.on_start != NULL)
        fg_boehm.on_start();
    fg_update_toggles();
    collector.has_static_data = fg_find_static_data();

    bool is_sliced = effort != A_FLIP && run_slice(effort == A_SLICE);
    bool has_flipped = !is_sliced && flip_wholly();

    fg_report_finalizers();
    if (!fg_cycle_is_on()) {
        announce(GC_EVENT_RECLAIM_START);
        if (is_sliced || has_flipped)
            fg_restart_statistics();
        fg_note_heap_size();
        announce(GC_EVENT_RECLAIM_END);
        announce(GC_EVENT_END);
    }
    collector.is_calling_back = false;
    return has_flipped;
}

bool fg_collect_cells(void)
{
    return collect(A_FLIP);
}

bool fg_collect_some_cells(void)
{
    return collect(A_SLICE);
}

void fg_pay_for_cells(void)
{
    if (!fg_cycle_is_on())
        fg_thread->paid_for = fg_cells->allocated;
    else if (excess(fg_cells->allocated, fg_thread->paid_for) >= LEAST_PAYMENT)
        collect(SLICE_IF_DUE);
}
