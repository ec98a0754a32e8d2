#include "boehm/collect.h"

#include "boehm/finalizers.h"
#include "boehm/links.h"
#include "boehm/lock.h"
#include "boehm/options.h"
#include "boehm/pace.h"
#include "boehm/roots.h"
#include "boehm/stacks.h"
#include "boehm/stats.h"
#include "boehm/threads.h"
#include "flip/flip.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "world/world.h"

#include <string.h>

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

/* Freed cells go back to their blocks, where the sweep can find them. */
static void after_stop(struct flip *flip)
{
    (void)flip;
    announce_for_threads(GC_EVENT_THREAD_SUSPENDED);
    announce(GC_EVENT_POST_STOP_WORLD);
    announce(GC_EVENT_MARK_START);
    fg_empty_cell_cache(&fg_thread->cache);
    FOR_EACH_THREAD (thread)
        fg_flush_cell_cache(&thread->cache);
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
    collector.stacks_wanted_by = scan;
    fg_let_program_push(scan);
    push_stacks();
    bool complete = collector.has_stacks && collector.has_static_data &&
                    fg_scan_data_roots(scan);
    fg_close_pagemap();
    fg_close_peephole();
    return complete ? NULL : "a stack or a library's data cannot be read";
}

static void after_roots(struct flip *flip)
{
    gc_visitor *visitor = &flip->tracer->visitor;
    FOR_EACH_THREAD (thread)
        fg_keep_cell_runs(&thread->cache, flip->trace.mark);
    fg_visit_root_cells(flip->from_space, visitor);
    fg_visit_root_cells(fg_generations.old, visitor);
    fg_visit_strong_toggles(visitor);
    fg_visit_finalizer_roots(visitor);
    if (!GC_all_interior_pointers)
        flip->trace.displacements = collector.displacements;
}

static void after_trace(struct flip *flip)
{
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

static void after_sweep(struct flip *flip)
{
    (void)flip;
    GC_gc_no++;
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
                                        [AFTER_SWEEP] = after_sweep},
                                 .on_sweep = spoil_the_dead,
                                 .scan_roots = scan_roots,
                                 .plan_after = fg_pace_after,
                                 .count_allocated = count_allocated};
    fg_generations.has_untyped = true;
    fg_add_hooks(&hooks);
    fg_stop_only(next_to_stop);
}

/* What Boehm's library calls while the world runs is called here too, on the
 * program's own stack. */
bool fg_collect_cells(void)
{
    if (GC_dont_gc != 0 || collector.is_calling_back || fg_is_running_aside())
        return false;
    collector.is_calling_back = true;
    announce(GC_EVENT_START);
    if (fg_boehm.on_start != NULL)
        fg_boehm.on_start();
    fg_update_toggles();
    collector.has_static_data = fg_find_static_data();
    announce(GC_EVENT_PRE_STOP_WORLD);

    /* Signals wait for the end of a flip, and a handler may leave by longjmp.
     */
    collector.is_calling_back = false;
    bool is_done = fg_flip(MAJOR, NULL);
    collector.is_calling_back = true;

    announce_for_threads(GC_EVENT_THREAD_UNSUSPENDED);
    announce(GC_EVENT_POST_START_WORLD);
    announce(GC_EVENT_RECLAIM_START);
    if (is_done)
        fg_restart_statistics();
    fg_report_finalizers();
    fg_note_heap_size();
    announce(GC_EVENT_RECLAIM_END);
    announce(GC_EVENT_END);
    collector.is_calling_back = false;
    return is_done;
}
