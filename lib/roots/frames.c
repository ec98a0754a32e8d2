#include "roots/frames.h"

#include "heap/settings.h"
#include "os/backtrace.h"
#include "os/file.h"
#include "os/stack.h"
#include "roots/coroutines.h"

enum { MAX_VARIABLES = 64 };

static size_t variable_count(const gc_frame *frame)
{
    return frame->tag - GC_FRAME_TAG_;
}

/* A frame names a root by its address, plus GC_CURSOR_ if it is one. */
static uintptr_t name_of_variable(const gc_frame *frame, size_t i)
{
    return ((const any_word *)(frame + 1))[i];
}

static uintptr_t name_of_array(const gc_frame *frame)
{
    return (uintptr_t)((const struct gc_array_frame_ *)frame)->array;
}

static any_pointer *slots_named(uintptr_t name)
{
    return (any_pointer *)(name & ~(uintptr_t)GC_CURSOR_);
}

static any_pointer *variable(const gc_frame *frame, size_t i)
{
    return slots_named(name_of_variable(frame, i));
}

static struct range array_of(const gc_frame *frame)
{
    size_t length = ((const struct gc_array_frame_ *)frame)->length;
    char *start = (char *)slots_named(name_of_array(frame));
    return (struct range){start, (char *)((uintptr_t)start + length * WORD)};
}

static void visit_named(gc_visitor *visitor, uintptr_t name, size_t count)
{
    if ((name & GC_CURSOR_) != 0)
        visitor->cursors(visitor, slots_named(name), count);
    else
        visitor->exact(visitor, slots_named(name), count);
}

/* A frame that is pushed over a dead one closes a loop.  Brent's way to notice
 * is to compare with a frame that is chosen anew at each power of two. */
struct walk {
    const gc_frame *landmark;
    size_t steps;
};

static bool has_looped(struct walk *walk, const gc_frame *frame)
{
    if (frame == walk->landmark)
        return true;
    if (is_power_of_two(++walk->steps))
        walk->landmark = frame;
    return false;
}

static bool is_in_dead_stack(const gc_frame *frame, char *left_at)
{
    struct standstill self = fg_stand_still(left_at);
    struct range dead;
    struct range live;
    if (!fg_split_stack(&self, &dead, &live))
        return false;
    if (dead.start == NULL)
        dead.start = dead.end - 8 * MB;
    return range_holds(dead, frame);
}

/* A call may have overwritten a dead frame's addresses and spared its tag. */
static bool has_wild_address(const gc_frame *frame)
{
    for (size_t i = 0; i < variable_count(frame); i++) {
        uintptr_t address = (uintptr_t)variable(frame, i);
        if (address < 4 * KB || address % WORD != 0)
            return true;
    }
    return false;
}

/* `entered_at` is the lowest live address of the thread's stack, or NULL for a
 * shadow stack that is suspended. */
static const gc_frame *find_dead_frame(struct root_scan *scan,
                                       const gc_frame *top, char *entered_at)
{
    struct walk walk = {NULL, 0};
    bool looked_below = false;
    for (const gc_frame *frame = top; frame != NULL; frame = frame->previous) {
        if ((uintptr_t)frame < (uintptr_t)entered_at && !looked_below) {
            looked_below = true;
            if (is_in_dead_stack(frame, entered_at))
                return frame;
        }
        if ((uintptr_t)frame % WORD != 0 ||
            variable_count(frame) > MAX_VARIABLES || has_wild_address(frame) ||
            has_looped(&walk, frame))
            return frame;
        scan->bytes += variable_count(frame) == 0
                           ? range_size(array_of(frame))
                           : sizeof *frame + variable_count(frame) * 2 * WORD;
    }
    return NULL;
}

bool fg_check_frames(struct root_scan *scan)
{
    /* The library's own frames may have left a dead one whole. */
    char *entered_at =
        scan->arguments != NULL ? (char *)scan->arguments : scan->left_at;
    const gc_frame *dead = find_dead_frame(scan, gc_thread_.frames, entered_at);
    struct frames_position at = {0};
    for (const gc_frame *top;
         dead == NULL && (top = fg_next_suspended_top(&at)) != NULL;)
        dead = find_dead_frame(scan, top, NULL);
    if (dead != NULL && fg_settings.verify) {
        fg_say("the GC_ROOT frame at %p was left behind, probably by longjmp; "
               "save gc_frame_top() before setjmp, and call gc_frame_unwind "
               "after it",
               (const void *)dead);
        fg_abort_with_backtrace(NULL);
    }
    return dead == NULL;
}

static void visit_chain(const gc_frame *top, gc_visitor *visitor)
{
    for (const gc_frame *frame = top; frame != NULL; frame = frame->previous) {
        for (size_t i = 0; i < variable_count(frame); i++)
            visit_named(visitor, name_of_variable(frame, i), 1);
        if (variable_count(frame) == 0)
            visit_named(visitor, name_of_array(frame),
                        range_size(array_of(frame)) / WORD);
    }
}

void fg_visit_frames(gc_visitor *visitor)
{
    struct frames_position at = {0};
    visit_chain(gc_thread_.frames, visitor);
    for (const gc_frame *top; (top = fg_next_suspended_top(&at)) != NULL;)
        visit_chain(top, visitor);
}

static bool take_if_outside(struct root_scan *scan, struct range roots,
                            struct range live)
{
    return range_holds(live, roots.start) ||
           (range_size(roots) < 16 * GB && fg_take_range(scan, roots));
}

/* The thread may be between a longjmp and its gc_frame_unwind, or exiting. */
bool fg_scan_frames(struct root_scan *scan, const gc_frame *frames,
                    struct range live)
{
    struct walk walk = {NULL, 0};
    for (const gc_frame *frame = frames; frame != NULL;
         frame = frame->previous) {
        if (!range_holds(live, frame) || !range_holds(live, frame + 1) ||
            (uintptr_t)frame % WORD != 0 ||
            variable_count(frame) > MAX_VARIABLES || has_looped(&walk, frame))
            return false;
        if (variable_count(frame) == 0 &&
            !take_if_outside(scan, array_of(frame), live))
            return false;
        for (size_t i = 0; i < variable_count(frame); i++) {
            char *slot = (char *)variable(frame, i);
            if (!take_if_outside(scan, (struct range){slot, slot + WORD}, live))
                return false;
        }
    }
    return true;
}
