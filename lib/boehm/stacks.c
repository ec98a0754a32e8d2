/* A thread is on the stack that it began on, or on one whose bottom the program
 * has declared, or on one that the collector was never told of. */
#include "boehm/stacks.h"

#include "boehm/threads.h"
#include "world/world.h"

/* Beyond this distance from a stack pointer, memory is not of its stack. */
#define LARGEST_COROUTINE (256 * MB)

struct search {
    struct root_scan *scan;
    char *left_at;
    char *declared;
    struct range first;
};

static bool take_part(struct range part, void *scan)
{
    return fg_take_range(scan, part);
}

static bool take_within(const struct mapping *mapping, struct range range,
                        struct root_scan *scan)
{
    if (range.start < mapping->range.start)
        range.start = mapping->range.start;
    if (range.end > mapping->range.end)
        range.end = mapping->range.end;
    return !mapping->readable || range.start >= range.end ||
           fg_each_written_part(mapping, range, take_part, scan);
}

static bool take_possible_stacks(const struct mapping *mapping, void *context)
{
    const struct search *search = context;
    struct range above = {search->left_at, search->left_at + LARGEST_COROUTINE};
    struct range below = {search->declared - LARGEST_COROUTINE,
                          search->declared};
    if (mapping->is_main_stack && range_holds(mapping->range, below.end - 1))
        return take_within(mapping, mapping->range, search->scan);
    if (heap_offset(mapping->range.start) < fg_heap.size)
        return true;
    return take_within(mapping, search->first, search->scan) &&
           (!range_holds(mapping->range, above.start) ||
            take_within(mapping, above, search->scan)) &&
           (search->declared == search->first.end ||
            !range_holds(mapping->range, below.end - 1) ||
            take_within(mapping, below, search->scan));
}

static void take_live_part(struct root_scan *scan, char *top,
                           const char *bottom)
{
    top = align_up(top, WORD);
    fg_take_words(scan, top, (size_t)(bottom - top) / WORD);
}

/* In the last case it is not known where the other stacks were left, so all
 * that was ever written to them counts. */
static bool scan_stack(struct root_scan *scan, struct thread *thread,
                       char *left_at)
{
    char *declared = *bottom_of(thread);
    char *cell = cell_around(left_at);
    thread->is_present = true;
    scan->threads++;
    if (range_holds(thread->stack, left_at)) {
        take_live_part(scan, left_at, thread->stack.end);
        return true;
    }
    if (cell != NULL) {
        fg_take_words(scan, &cell, 1);
        take_live_part(scan, left_at, cell + cell_size(block_at(cell)));
    }
    if ((uintptr_t)declared - (uintptr_t)left_at < LARGEST_COROUTINE &&
        !range_holds(thread->stack, declared - 1))
        return fg_take_range(scan, (struct range){left_at, declared});
    struct search search = {
        scan, left_at,
        range_holds(thread->stack, declared - 1) ? thread->stack.end : declared,
        thread->stack};
    return fg_each_mapping(take_possible_stacks, &search);
}

bool fg_scan_registered_stacks(struct root_scan *scan)
{
    bool complete = true;
    const struct standstill *stopped;
    scan->source = "a thread's stack";
    for (size_t i = 0; (stopped = fg_next_stopped(&i)) != NULL;) {
        struct thread **thread = fg_thread_local(stopped, &fg_thread);
        take_live_part(scan, stopped->registers.start, stopped->registers.end);
        if (*thread != NULL)
            complete &= scan_stack(scan, *thread, stopped->left_at);
    }
    FOR_EACH_THREAD (thread) {
        if (thread == fg_thread)
            complete &= scan_stack(scan, thread, scan->left_at);
        else if (thread->blocked_at != NULL)
            complete &= scan_stack(scan, thread, thread->blocked_at);
        else if (!thread->is_present)
            fg_forget_thread(thread);
        thread->is_present = false;
    }
    return complete;
}
