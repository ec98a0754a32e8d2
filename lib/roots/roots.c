#include "roots/roots.h"

#include "heap/settings.h"
#include "os/sanitizer.h"
#include "roots/coroutines.h"
#include "roots/frames.h"
#include "roots/process.h"
#include "roots/registered.h"
#include "roots/registers.h"
#include "space/guard.h"
#include "space/mutator.h"
#include "space/space.h"
#include "world/world.h"

/* Enough for the innermost frames of an unknown stack. */
#define TOP_OF_STACK (32 * KB)

static const char unreadable[] = "the process's memory cannot be read in /proc";

static void take_stack(struct root_scan *scan, struct range live)
{
    char *start = align_up(live.start, WORD);
    fg_take_words(scan, start, (size_t)(live.end - start) / WORD);
}

/* Programs allocate one, tell the kernel, and forget it. */
static void take_signal_stack(struct root_scan *scan,
                              const struct standstill *thread)
{
    scan->source = "a signal stack's registration";
    fg_take_words(scan, &thread->signal_stack, 1);
}

/* One that has a signal stack may have stopped just as it overflowed its own.
 */
static void take_stopped_stack(struct root_scan *scan,
                               const struct standstill *thread,
                               struct range live)
{
    if (thread->signal_stack.start == NULL || !fg_take_range(scan, live))
        take_stack(scan, live);
}

/* A thread may have stopped anywhere, so all that it holds is ambiguous.  False
 * if it holds more than can be found from its stack and its frames. */
static bool scan_stopped_thread(struct root_scan *scan,
                                const struct standstill *thread)
{
    struct mutator *const *mutator = fg_thread_local(thread, &fg_self);
    const struct gc_thread_ *state = fg_thread_local(thread, &gc_thread_);
    struct range dead;
    struct range live;
    bool known = fg_split_stack(thread, &dead, &live);

    scan->threads++;
    take_signal_stack(scan, thread);
    scan->source = "another thread's stack";
    scan->mid_store = *mutator == NULL || !(*mutator)->is_allocating;
    take_stack(scan, thread->registers);
    fg_scan_split_pointers(scan, thread->registers);
    if (known)
        take_stopped_stack(scan, thread, live);
    else
        fg_take_range(scan, (struct range){thread->left_at,
                                           thread->left_at + TOP_OF_STACK});
    scan->mid_store = false;
    if (!known)
        return false;
    fg_skip_in_process((struct range){dead.start, live.end});
    scan->source = "another thread's GC_ROOT";
    return fg_scan_frames(scan, state->frames, live) &&
           !fg_stacks_may_be_fake() && !fg_may_be_sorting(live);
}

static void scan_arguments(struct root_scan *scan)
{
    /* The thread may be running on a stack that is in the heap. */
    scan->source = "this thread's stack pointer";
    fg_take_words(scan, &scan->left_at, 1);
    scan->source = "an argument of a call in progress";
    if (scan->arguments != NULL)
        fg_take_words(scan, scan->arguments, ARGUMENTS);
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next)
        for (size_t i = 0; i < each->held_count; i++)
            fg_take_words(scan, each->held[i].arguments, ARGUMENTS);
}

bool fg_is_root_block(const struct root_scan *scan, const struct block *block)
{
    return (block->is_guarded && block->role == SLAB) ||
           (fg_settings.leaks && !scan->traces_malloc && is_fixed(block));
}

static bool scan_root_blocks(struct root_scan *scan, struct block *list)
{
    scan->source = "a block that is never collected";
    FOR_EACH_BLOCK (block, list)
        if (fg_is_root_block(scan, block) &&
            !fg_take_range(scan, block_range(block)))
            return false;
    return true;
}

static bool scan_guarded_large(struct root_scan *scan)
{
    scan->source = "a protected block";
    for (const struct block *block = fg_guarded_large; block != NULL;
         block = block->links[BY_NEED].next)
        if (!fg_take_range(scan, block_range(block)))
            return false;
    return true;
}

static const char *scan_all_memory(struct root_scan *scan)
{
    struct standstill self = fg_stand_still(scan->left_at);
    struct range dead;
    struct range live;
    bool known = fg_split_stack(&self, &dead, &live);
    if (known)
        fg_skip_in_process((struct range){dead.start, live.end});
    take_signal_stack(scan, &self);
    scan->source = "the process's memory";
    if (!fg_scan_process(scan))
        return unreadable;
    scan->source = "a timer's value";
    if (fg_settings.serves_malloc)
        fg_each_timer_word(scan->take, scan);
    scan->source = "an epoll registration";
    if (fg_settings.uses_epoll && !fg_each_epoll_word(scan->take, scan))
        return "the epoll registrations cannot be read in /proc";
    scan->source = "a block that is never collected";
    if (fg_settings.serves_malloc &&
        (!scan_guarded_large(scan) ||
         !scan_root_blocks(scan, fg_generations.old) ||
         !scan_root_blocks(scan, fg_generations.young)))
        return unreadable;
    if (known) {
        scan->source = "this thread's stack";
        scan->is_own_stack = true;
        take_stack(scan, live);
        fg_scan_frames(scan, gc_thread_.frames, live);
    }
    return NULL;
}

const char *fg_scan_ambiguous_roots(struct root_scan *scan)
{
    scan->frames_are_exact = fg_settings.precise && fg_check_frames(scan);
    bool complete = scan->frames_are_exact;

    fg_begin_process_scan();
    fg_scan_registered(scan);
    fg_scan_coroutines(scan);
    scan_arguments(scan);
    const struct standstill *thread;
    for (size_t i = 0; (thread = fg_next_stopped(&i)) != NULL;)
        complete &= scan_stopped_thread(scan, thread);
    const char *failure = complete ? NULL : scan_all_memory(scan);
    fg_close_pagemap();
    fg_close_peephole();
    return failure;
}

void fg_visit_exact_roots(const struct root_scan *scan, gc_visitor *visitor)
{
    if (scan->frames_are_exact)
        fg_visit_frames(visitor);
    fg_visit_registered_slots(visitor);
}
