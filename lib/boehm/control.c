/* The calls that ask for flips, or hold them off. */
#include "boehm/collect.h"
#include "boehm/finalizers.h"
#include "boehm/lock.h"
#include "boehm/options.h"
#include "boehm/pace.h"
#include "boehm/start.h"
#include "cycle/cycle.h"
#include "os/memory.h"

#include <errno.h>

/* A flip cannot be given up halfway, so `should_stop` is asked only once. */
static bool collect_unless(stop_fn *should_stop, bool unmaps)
{
    int saved = errno;
    if (!enter_boehm())
        return false;
    fg_attend_to_finalizers();
    lock_allocator();
    bool is_done =
        (should_stop == NULL || !should_stop()) && fg_collect_cells();
    if (is_done && unmaps) {
        fg_boehm.least_heap = 0;
        fg_trim_heap(0);
        fg_note_heap_size();
    }
    unlock_allocator();
    fg_attend_to_finalizers();
    errno = saved;
    return is_done;
}

FG_EXPORT void GC_gcollect(void)
{
    collect_unless(fg_boehm.should_stop, fg_boehm.always_unmaps);
}

FG_EXPORT void GC_gcollect_and_unmap(void)
{
    collect_unless(NULL, true);
}

FG_EXPORT int GC_try_to_collect(stop_fn *should_stop)
{
    return collect_unless(should_stop, false);
}

/* Returns whether a cycle is left unfinished. */
static bool collect_some(bool if_due)
{
    int saved = errno;
    if (!enter_boehm())
        return false;
    lock_allocator();
    if (!if_due || fg_cycle_is_on() || fg_cells_are_overspent(0))
        fg_collect_some_cells();
    bool has_more = fg_cycle_is_on() && GC_dont_gc == 0;
    unlock_allocator();
    fg_attend_to_finalizers();
    errno = saved;
    return has_more;
}

FG_EXPORT int GC_collect_a_little(void)
{
    return collect_some(true);
}

FG_EXPORT void GC_start_incremental_collection(void)
{
    if (fg_boehm.is_incremental)
        collect_some(false);
}

FG_EXPORT void GC_enable_incremental(void)
{
    GC_init();
    lock_allocator();
    fg_boehm.is_incremental = !fg_boehm.forbids_incremental;
    fg_apply_time_limit();
    unlock_allocator();
}

FG_EXPORT int GC_is_incremental_mode(void)
{
    return fg_boehm.is_incremental;
}

void GC_disable(void)
{
    lock_allocator();
    GC_dont_gc++;
    unlock_allocator();
}

void GC_enable(void)
{
    lock_allocator();
    GC_dont_gc -= GC_dont_gc > 0;
    unlock_allocator();
}

FG_EXPORT int GC_is_disabled(void)
{
    return GC_dont_gc != 0;
}

/* The memory is only promised: it is mapped when objects need it. */
FG_EXPORT int GC_expand_hp(size_t size)
{
    GC_init();
    lock_allocator();
    size_t now = fg_boehm_heap_size();
    bool is_possible =
        (fg_boehm.max_heap == 0 || size <= excess(fg_boehm.max_heap, now)) &&
        size < SIZE_MAX / 2 && (size == 0 || fg_could_map(size));
    if (is_possible) {
        fg_boehm.least_heap = now + round_up(size, PAGE);
        fg_note_heap_size();
    }
    unlock_allocator();
    return is_possible;
}
