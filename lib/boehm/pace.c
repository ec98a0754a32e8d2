/* A flip is due once the budget has been allocated and the heap would have to
 * grow.  The budget follows the formula that <gc.h> gives for the divisor, so
 * that a program's own tuning keeps its effect. */
#include "boehm/pace.h"

#include "boehm/finalizers.h"
#include "boehm/kinds.h"
#include "boehm/options.h"
#include "boehm/threads.h"
#include "heap/settings.h"
#include "os/descriptors.h"
#include "os/memory.h"
#include "policy/limit.h"

/* Added to every budget, since flips of a small heap cost more than they save.
 */
#define SLACK (5 * MB)

/* So many new finalizers may stand for memory outside the heap.  They halve the
 * budget and do without the slack, down to this size. */
enum { MANY_FINALIZERS = 500, FEW_FINALIZERS = 32 };
#define HURRIED_BUDGET (64 * KB)

/* So much can be given back within a short pause. */
#define QUICK_TRIM (4 * MB)

void *GC_least_plausible_heap_addr = (void *)UINTPTR_MAX;
void *GC_greatest_plausible_heap_addr;

static struct {
    size_t work;   /* what the last flip had to do, in bytes */
    int64_t spent; /* since then: allocated less freed */
    size_t held;   /* so much may be in use again, whatever the budget */
    size_t finalizers_seen;
    size_t reported_size;
} pace;

size_t fg_boehm_heap_size(void)
{
    size_t size =
        max_size(fg_footprint.used + fg_footprint.dirty, fg_boehm.least_heap);
    if (fg_boehm.max_heap != 0)
        size = min_size(size, max_size(fg_boehm.max_heap, fg_footprint.used));
    return max_size(size, 64 * KB);
}

static void note_new_addresses(void)
{
    struct range heap = {fg_heap.base, fg_heap.base + fg_heap.size};
    GC_least_plausible_heap_addr = heap.start;
    GC_greatest_plausible_heap_addr = heap.end;
    if (fg_boehm.is_executable && !fg_allow_execution(heap))
        fg_abort("the system refuses to make the heap executable");
}

void fg_note_heap_size(void)
{
    size_t size = fg_boehm_heap_size();
    if (GC_greatest_plausible_heap_addr != fg_heap.base + fg_heap.size)
        note_new_addresses();
    if (size == pace.reported_size)
        return;
    pace.reported_size = size;
    if (GC_on_heap_resize != NULL)
        GC_on_heap_resize(size);
}

bool fg_heap_may_grow(size_t size)
{
    if (fg_footprint.used + size > UNLIMITED_SIZE && !fg_limits_are_known()) {
        fg_learn_limits();
        fg_lend_reserve(false);
    }
    return fg_boehm.max_heap == 0 ||
           size <= excess(fg_boehm.max_heap, fg_footprint.used);
}

/* Boehm's library also rounds its heap up by a third.  At the default
 * HEAP_GROWTH, this comes to about the same. */
static size_t earned_budget(void)
{
    size_t share = pace.work / max_size(GC_free_space_divisor, 1);
    return max_size(percent_of(share, fg_settings.heap_growth / 16 * 15),
                    fg_boehm.least_budget);
}

static size_t budget(void)
{
    return fg_within_limit(earned_budget() + SLACK);
}

size_t fg_cell_runway(void)
{
    return budget() / 4;
}

static void count_spending(struct thread *thread)
{
    uint64_t balance =
        __atomic_load_n(&thread->cache.allocated, __ATOMIC_RELAXED) -
        __atomic_load_n(&thread->freed, __ATOMIC_RELAXED);
    pace.spent += (int64_t)(balance - thread->counted);
    thread->counted = balance;
}

/* The system is asked only once for every few. */
bool fg_finalizers_hold_files(void)
{
    size_t finalizers = fg_count_new_finalizers();
    if (finalizers < pace.finalizers_seen + FEW_FINALIZERS)
        return false;
    pace.finalizers_seen = finalizers;
    return !fg_boehm.only_explicit_flips &&
           fg_descriptors_are_scarce(finalizers);
}

bool fg_cells_are_overspent(size_t size)
{
    count_spending(fg_thread);
    if (pace.spent <= 0 || fg_boehm.only_explicit_flips)
        return false;
    size_t spent = (size_t)pace.spent;
    size_t finalizers = fg_count_new_finalizers();
    bool is_hurried = finalizers > MANY_FINALIZERS &&
                      spent / finalizers < fg_boehm.bytes_per_finalizer;
    if (fg_footprint.used + size <=
        max_size(fg_boehm.least_heap, fg_settings.min_heap))
        return false;
    if (is_hurried)
        return spent > max_size(earned_budget() / 2, HURRIED_BUDGET);

    /* A cycle starts early, so that it ends where the flip would have come. */
    if (fg_settings.max_pause != 0)
        size += fg_cell_runway();
    return spent + size > budget() && fg_footprint.used + size > pace.held;
}

/* An object with no pointers takes an eighth of the work. */
static size_t measure_work(const struct flip_record *flip)
{
    size_t work = flip->roots;
    for (struct cell_kind *kind = fg_kinds; kind < fg_kinds + CELL_KINDS;
         kind++) {
        work += kind->scanning != SCAN_NOTHING ? 2 * kind->survived
                                               : kind->survived / 4;
        kind->survived = 0;
    }
    return work;
}

/* Memory that the heap has already had makes flips rarer at no cost to its
 * peak. So what is beyond the budget goes back only a little at a time. */
void fg_pace_after(const struct flip_record *flip)
{
    FOR_EACH_THREAD (thread)
        count_spending(thread);
    pace.spent = 0;
    pace.finalizers_seen = 0;
    pace.work =
        flip->failure == NULL ? measure_work(flip) : 2 * fg_footprint.used;
    size_t wanted = max_size(
        budget(), excess(max_size(fg_boehm.least_heap, fg_settings.min_heap),
                         fg_footprint.used));
    size_t surplus = excess(fg_footprint.dirty, 2 * wanted);
    fg_trim_heap(fg_footprint.dirty - min_size(surplus / 4, flip->is_sliced
                                                                ? QUICK_TRIM
                                                                : SIZE_MAX));
    pace.held = min_size(flip->condemned - flip->condemned / 64,
                         fg_footprint.used + fg_footprint.dirty);
}
