#include "roots/coroutines.h"

#include "containers/vector.h"
#include "os/file.h"
#include "world/world.h"

/* The frames of one that is running are its thread's, in gc_thread_. */
enum state { RUNNING, SUSPENDED, UNUSED };

struct gc_frames {
    gc_frame *top; /* as of the last switch away from it */
    enum state state;
    gc_frames *next_unused;
};

static struct {
    VECTOR(gc_frames) all;
    gc_frames *unused;
} pool;

/* A thread's first shadow stack ends with it, so it is not in the pool. */
static FG_THREAD_LOCAL gc_frames first;
static FG_THREAD_LOCAL gc_frames *current; /* NULL stands for `first` */

gc_frames *fg_new_frames(void)
{
    gc_frames *frames = pool.unused;
    if (frames != NULL)
        pool.unused = frames->next_unused;
    else if (APPEND(pool.all, (gc_frames){0}))
        frames = &pool.all.items[pool.all.length - 1];
    else
        return NULL;
    *frames = (gc_frames){.state = SUSPENDED};
    return frames;
}

const char *fg_free_frames(gc_frames *frames)
{
    size_t index =
        ((uintptr_t)frames - (uintptr_t)pool.all.items) / sizeof *frames;
    if (index >= pool.all.length || frames->state == UNUSED)
        return "it is freed already, or is not from gc_frames_new";
    if (frames == current)
        return "this thread is using it; switch to another first";
    *frames = (gc_frames){.state = UNUSED, .next_unused = pool.unused};
    pool.unused = frames;
    return NULL;
}

/* Another thread's flip can come at any point.  Each chain gets its new holder
 * before it loses its old one, and to be seen twice does no harm. */
gc_frames *fg_switch_frames(gc_frames *next)
{
    gc_frames *previous = current != NULL ? current : &first;
    if (next == NULL)
        next = &first;
    if (next == previous)
        return previous;
    if (next->state != SUSPENDED)
        fg_die("gc_frames_switch(%p): %s", (void *)next,
               next->state == UNUSED ? "it has been freed"
                                     : "another thread is using it; switch "
                                       "away from it there first");
    previous->top = gc_thread_.frames;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    previous->state = SUSPENDED;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    gc_thread_.frames = next->top;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    next->state = RUNNING;
    current = next;
    return previous;
}

static const gc_frames *next_of_all(struct frames_position *at)
{
    if (at->in_pool < pool.all.length)
        return &pool.all.items[at->in_pool++];
    if (!at->is_past_own) {
        at->is_past_own = true;
        return &first;
    }
    const struct standstill *thread = fg_next_stopped(&at->in_threads);
    return thread != NULL ? fg_thread_local(thread, &first) : NULL;
}

const gc_frame *fg_next_suspended_top(struct frames_position *at)
{
    for (const gc_frames *frames; (frames = next_of_all(at)) != NULL;)
        if (frames->state == SUSPENDED && frames->top != NULL)
            return frames->top;
    return NULL;
}

/* Those that are running count too: a thread may have switched its shadow stack
 * and not yet its stack. */
void fg_scan_coroutines(struct root_scan *scan)
{
    scan->source = "a coroutine's GC_ROOT";
    FOR_EACH (frames, pool.all)
        if (frames->top != NULL)
            fg_take_words(scan, &frames->top, 1);
}
