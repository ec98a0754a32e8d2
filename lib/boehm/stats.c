/* Programs call the getters of single figures from callbacks, and while other
 * threads allocate, so those take no lock. */
#include "boehm/stats.h"

#include "boehm/lock.h"
#include "boehm/options.h"
#include "boehm/pace.h"
#include "boehm/threads.h"
#include "os/lock.h"

#include <stdio.h>
#include <string.h>

static struct {
    struct traffic at_flip;
    size_t live;      /* after the last flip */
    size_t reclaimed; /* by it */
    size_t reclaimed_before;
    size_t highest_total;
} stats;

void fg_restart_statistics(void)
{
    struct traffic now = fg_count_traffic();
    size_t in_use = stats.live + (now.allocated - stats.at_flip.allocated);
    stats.reclaimed_before += stats.reclaimed;
    stats.reclaimed =
        excess(in_use, now.freed - stats.at_flip.freed + fg_totals.live);
    stats.live = fg_totals.live;
    stats.at_flip = now;
}

FG_EXPORT size_t GC_get_heap_size(void)
{
    return fg_boehm_heap_size();
}

FG_EXPORT size_t GC_get_free_bytes(void)
{
    return excess(fg_boehm_heap_size(), fg_footprint.used);
}

FG_EXPORT size_t GC_get_obtained_from_os_bytes(void)
{
    return max_size(fg_heap.size, fg_boehm_heap_size());
}

FG_EXPORT size_t GC_get_unmapped_bytes(void)
{
    return excess(fg_heap.size, fg_boehm_heap_size());
}

/* Other threads' runs count in full until they are given up. */
FG_EXPORT size_t GC_get_total_bytes(void)
{
    size_t total =
        max_size(fg_count_traffic().allocated,
                 __atomic_load_n(&stats.highest_total, __ATOMIC_RELAXED));
    __atomic_store_n(&stats.highest_total, total, __ATOMIC_RELAXED);
    return total;
}

FG_EXPORT size_t GC_get_bytes_since_gc(void)
{
    return excess(fg_count_traffic().allocated, stats.at_flip.allocated);
}

FG_EXPORT size_t GC_get_expl_freed_bytes_since_gc(void)
{
    return excess(fg_count_traffic().freed, stats.at_flip.freed);
}

FG_EXPORT size_t GC_get_memory_use(void)
{
    return fg_footprint.used;
}

FG_EXPORT unsigned long GC_get_full_gc_total_time(void)
{
    return fg_totals.pause / MILLISECOND;
}

FG_EXPORT size_t GC_get_prof_stats_unsafe(struct GC_prof_stats_s *result,
                                          size_t size)
{
    size_t since_flip = GC_get_bytes_since_gc();
    const struct GC_prof_stats_s all = {
        .heapsize_full = GC_get_obtained_from_os_bytes(),
        .free_bytes_full = GC_get_free_bytes() + GC_get_unmapped_bytes(),
        .unmapped_bytes = GC_get_unmapped_bytes(),
        .bytes_allocd_since_gc = since_flip,
        .allocd_bytes_before_gc = GC_get_total_bytes() - since_flip,
        .non_gc_bytes = GC_non_gc_bytes,
        .gc_no = GC_gc_no,
        .markers_m1 = (size_t)GC_parallel,
        .bytes_reclaimed_since_gc = stats.reclaimed,
        .reclaimed_bytes_before_gc = stats.reclaimed_before,
        .expl_freed_bytes_since_gc = GC_get_expl_freed_bytes_since_gc(),
        .obtained_from_os_bytes = GC_get_obtained_from_os_bytes()};
    memset(result, 0xff, size);
    memcpy(result, &all, min_size(size, sizeof all));
    return min_size(size, sizeof all);
}

FG_EXPORT size_t GC_get_prof_stats(struct GC_prof_stats_s *result, size_t size)
{
    lock_allocator();
    size = GC_get_prof_stats_unsafe(result, size);
    unlock_allocator();
    return size;
}

static void store(size_t *place, size_t (*get)(void))
{
    if (place != NULL)
        *place = get();
}

FG_EXPORT void GC_get_heap_usage_safe(size_t *size, size_t *unused,
                                      size_t *unmapped, size_t *since_flip,
                                      size_t *total)
{
    lock_allocator();
    store(size, GC_get_heap_size);
    store(unused, GC_get_free_bytes);
    store(unmapped, GC_get_unmapped_bytes);
    store(since_flip, GC_get_bytes_since_gc);
    store(total, GC_get_total_bytes);
    unlock_allocator();
}

FG_EXPORT void GC_dump_named(const char *name)
{
    (void)dprintf(1,
                  "flipgc: %s: heap %zu KB, of which %zu KB free; %zu KB were "
                  "live after flip %zu\n",
                  name != NULL ? name : "dump", GC_get_heap_size() / KB,
                  GC_get_free_bytes() / KB, stats.live / KB, GC_gc_no);
}

FG_EXPORT void GC_dump(void)
{
    GC_dump_named(NULL);
}

FG_EXPORT void GC_enumerate_reachable_objects_inner(
    void (*take)(void *object, size_t size, void *data), void *data)
{
    FOR_EACH_BLOCK (block, fg_generations.old)
        FOR_EACH_OBJECT (cell, block, OLD)
            take(cell, cell_size(block), data);
}
