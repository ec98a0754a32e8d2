#include "api/calls.h"

#include "flip/flip.h"
#include "heap/settings.h"
#include "os/lock.h"
#include "policy/policy.h"
#include "space/mutator.h"

#include <errno.h>

/* A heap shared with malloc has pointers in libc's own variables, so no program
 * can make either promise for it. */
int fg_gc_init(unsigned flags)
{
    if ((flags & ~(GC_PRECISE | GC_GENERATIONAL)) != 0)
        return fg_status(EINVAL);
    if (!start_library())
        return -1;
    fg_lock_heap();
    bool too_late = fg_has_allocated;
    if (!too_late && !fg_settings.serves_malloc) {
        fg_settings.precise = (flags & GC_PRECISE) != 0;
        fg_settings.generational = (flags & GC_GENERATIONAL) != 0;
        fg_heap.has_barrier = fg_settings.generational;
        fg_apply_settings();
    }
    fg_unlock_heap();
    return fg_status(too_late ? EBUSY : 0);
}

/* A thread that collects in a loop would win the lock and stop the others again
 * before they had woken.  So it lets them run for about as long as it took. */
static FG_THREAD_LOCAL uint64_t next_turn;

static void wait_for_turn(void)
{
    size_t wait = excess(next_turn, fg_now());
    if (wait != 0 && !__libc_single_threaded)
        fg_sleep(wait);
}

static void end_turn(uint64_t began)
{
    uint64_t now = fg_now();
    next_turn = now + min_size(now - began, MILLISECOND);
}

void fg_gc_collect(void)
{
    if (!start_library())
        return;
    wait_for_turn();
    uint64_t began = fg_now();
    int saved = errno;
    fg_forget_ended_calls(__builtin_frame_address(0));
    fg_lock_heap();
    if (fg_self != NULL)
        fg_empty_cache(&fg_self->cache);
    fg_flip(COMPACTING, (const void *[ARGUMENTS]){NULL});
    fg_trim_heap(excess(fg_settings.min_heap, fg_footprint.used));
    fg_unlock_heap();
    end_turn(began);
    fg_gc_run_finalizers();
    errno = saved;
}

static uint64_t read_stat(gc_stat stat)
{
    switch (stat) {
    case GC_STAT_FLIPS:
        return fg_totals.flips;
    case GC_STAT_MINOR_FLIPS:
        return fg_totals.minor_flips;
    case GC_STAT_LIVE_BYTES:
        return fg_totals.live;
    case GC_STAT_HEAP_BYTES:
        return fg_footprint.used + fg_footprint.dirty;
    case GC_STAT_ALLOCATED_BYTES:
        return fg_allocated_bytes();
    case GC_STAT_COPIED_BYTES:
        return fg_totals.copied;
    case GC_STAT_PINNED_BYTES:
        return fg_totals.pinned;
    case GC_STAT_PAUSE_TOTAL_NS:
        return fg_totals.pause;
    case GC_STAT_PAUSE_MAX_NS:
        return fg_totals.longest_pause;
    }
    errno = EINVAL;
    return 0;
}

uint64_t fg_gc_get_stat(gc_stat stat)
{
    fg_lock_heap();
    uint64_t value = read_stat(stat);
    fg_unlock_heap();
    return value;
}
