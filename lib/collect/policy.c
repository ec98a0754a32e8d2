/* A flip costs what is live, so that much times HEAP_GROWTH is allocated before
 * the next.  The peak is then the live data, that budget, and one copy. */
#include "collect/policy.h"

#include "collect/mark.h"
#include "heap/fixed.h"
#include "heap/mutator.h"
#include "heap/settings.h"
#include "heap/space.h"
#include "os/limits.h"
#include "os/lock.h"

#define LEAST_BUDGET (8 * MB)
#define LEAST_NURSERY (4 * MB)
#define LARGEST_NURSERY (64 * MB)
#define LEAST_FIXED_HEAP (32 * MB)
#define LEAST_SPARE (16 * MB)
#define MOST_SPARE (64 * MB)

/* Reading the control group takes longer than a small program runs. */
#define UNLIMITED_SIZE (4 * MB)

/* Stopping a thread takes as long as scanning this much. */
#define COST_OF_A_STOP (128 * KB)

enum {
    STRESSED_MINORS = 15,
    BARREN_FLIPS = 4,
    PAUSES_OF_REST = 50,
    MOST_THREADS = 4
};

static struct {
    bool known;
    size_t of_cgroup;
    size_t of_addresses;
} system_limits = {false, SIZE_MAX, SIZE_MAX};

/* What the last major flip left. */
static size_t live;
static size_t fixed_live;
static size_t root_bytes;  /* a third: they cost time, but excuse no memory */
static size_t threads = 1; /* that were allocating, up to MOST_THREADS */
static bool freed_little_fixed;
static bool lacked_room;
static size_t unwritten;   /* of `fixed_live` */
static size_t fixed_ebb;   /* the least that `free` has left of it since */
static uint64_t rest_ends; /* a fruitless flip is not repeated in haste */

static size_t budget = UNLIMITED_SIZE;
static size_t fixed_threshold = UNLIMITED_SIZE;
static size_t nursery = LEAST_NURSERY;
static unsigned minors_in_a_row;
static bool needs_major;

static size_t percent_of(size_t size, size_t percent)
{
    return size / 100 * percent;
}

static void learn_system_limits(void)
{
    if (system_limits.known)
        return;
    size_t cgroup = fg_cgroup_limit();
    size_t addresses = fg_address_limit();
    system_limits.known = true;
    if (cgroup != SIZE_MAX)
        system_limits.of_cgroup = percent_of(cgroup, 85);
    if (addresses != SIZE_MAX)
        system_limits.of_addresses = percent_of(addresses, 70);
}

/* A program that was written for malloc expects the kernel's verdict, not ours.
 */
static size_t hard_limit(void)
{
    if (fg_settings.max_heap_is_set || fg_settings.serves_malloc)
        return fg_settings.max_heap != 0 ? fg_settings.max_heap : SIZE_MAX;
    return system_limits.of_cgroup;
}

size_t fg_max_heap(void)
{
    fg_apply_settings();
    learn_system_limits();
    return hard_limit() != SIZE_MAX ? hard_limit() : 0;
}

/* The bytes in blocks that flips try to stay within.  Tables take the rest. */
static size_t soft_limit(void)
{
    size_t limit = min_size(hard_limit(), system_limits.of_addresses);
    if (!fg_settings.max_heap_is_set)
        limit = min_size(limit, system_limits.of_cgroup);
    return limit - limit / 16;
}

void fg_lend_reserve(bool lent)
{
    size_t limit = hard_limit();
    fg_footprint.limit = limit - limit / 16 - (lent ? 0 : limit / 32);
}

size_t fg_room_to_copy(void)
{
    return excess(soft_limit() - soft_limit() / 256, fg_footprint.used);
}

size_t fg_expected_survivors(const struct flip *flip)
{
    if (flip->kind == MINOR)
        return flip->condemned / 4;
    if (flip->kind == COMPACTING || lacked_room)
        return flip->condemned;
    return min_size(fg_totals.live + flip->condemned / 8, flip->condemned);
}

/* Near a limit: leave room for a copy while that is cheap, then use it all. */
static size_t within_limit(size_t wanted)
{
    size_t kept = fg_totals.live;
    size_t room = excess(soft_limit(), kept);
    if (room > 2 * kept)
        room -= kept + room / 8;
    return min_size(wanted, max_size(room, kept / 8 + 64 * KB));
}

/* The old generation grows by less, since the nursery has had the garbage.  A
 * flip that idles several threads costs more, so it is made rarer. */
static size_t major_budget(void)
{
    size_t growth = fg_settings.heap_growth;
    if (fg_settings.generational)
        growth = growth * 2 / 5;
    growth = growth * (threads + 1) / 2;
    return max_size(percent_of(live + root_bytes, growth) + LEAST_BUDGET,
                    excess(fg_settings.min_heap, live));
}

static bool old_space_is_full(void)
{
    return fg_totals.live >= live + major_budget();
}

/* Until the next major flip, the nursery may borrow the memory that the old
 * generation has yet to fill, and that the flip will copy into. */
static size_t nursery_budget(void)
{
    if (old_space_is_full())
        return LEAST_NURSERY;
    size_t idle = 2 * live + major_budget() - fg_totals.live;
    return min_size(threads * nursery,
                    threads * LEAST_NURSERY + idle - idle / 4);
}

/* Most programs free what they allocate, and then a flip is time lost. */
static size_t fixed_budget(void)
{
    size_t growth = fg_settings.heap_growth * (freed_little_fixed ? 8 : 4) / 7;
    size_t least = max_size(LEAST_FIXED_HEAP, fg_settings.min_heap);
    size_t work = excess(max_size(live, fixed_live), unwritten / 16 * 15);
    return max_size(percent_of(work + root_bytes, growth),
                    max_size(excess(least, fixed_live), LEAST_BUDGET));
}

static void set_budgets(void)
{
    fg_lend_reserve(false);
    if (!system_limits.known)
        return;
    budget =
        within_limit(fg_settings.generational ? nursery_budget() + root_bytes
                                              : major_budget());
    fixed_threshold = fixed_live + within_limit(fixed_budget());
}

void fg_apply_settings(void)
{
    set_budgets();
    if (fg_footprint.used + fg_footprint.dirty > fg_footprint.limit)
        fg_trim_heap(excess(fg_footprint.limit, fg_footprint.used));
}

/* A heap that `free` has shrunk has that much less to leak into, and a large
 * request counts before it is served.  Neither holds during a rest, or a
 * program that takes and frees one large block over and over would flip each
 * time. */
static bool fixed_is_overspent(size_t size)
{
    if (fixed_ebb < fixed_live / 2 && fg_now() > rest_ends) {
        live = excess(live, fixed_live - fixed_ebb);
        fixed_live = fixed_ebb;
        set_budgets();
    }
    return fg_fixed.bytes + size > fixed_threshold &&
           (fg_fixed.bytes > fixed_threshold || fg_now() > rest_ends ||
            size > excess(soft_limit(), fg_footprint.used));
}

static bool is_overspent(enum space_kind space, size_t size)
{
    if (space == FIXED)
        return !fg_settings.leaks && fixed_is_overspent(size);
    return fg_space.spent + size > budget;
}

bool fg_flip_is_due(enum space_kind space, size_t size)
{
    if (!system_limits.known && is_overspent(space, size)) {
        learn_system_limits();
        set_budgets();
    }
    return is_overspent(space, size) && (space == FIXED || fg_space.spent != 0);
}

enum flip_kind fg_kind_of_next_flip(void)
{
    bool minor =
        fg_settings.generational && !needs_major && !old_space_is_full();
    if (fg_settings.stress != 0)
        return minor && minors_in_a_row < STRESSED_MINORS ? MINOR : COMPACTING;
    return minor ? MINOR : MAJOR;
}

bool fg_ages_are_known(void)
{
    return fg_settings.generational && !needs_major;
}

void fg_require_major_flip(void)
{
    needs_major = true;
}

/* A larger nursery gives objects longer to die, but leaves the cache. */
static void adapt_nursery(const struct flip *flip)
{
    size_t size = nursery_budget() / threads;
    if (flip->survived > flip->condemned / 12)
        nursery = min_size(max_size(2 * size, nursery), LARGEST_NURSERY);
    else if (flip->survived < flip->condemned / 16)
        nursery = max_size(size / 2, LEAST_NURSERY);
}

static void note_major(const struct flip *flip)
{
    size_t fixed_grown = excess(fixed_threshold, fixed_live);
    freed_little_fixed = fg_fixed.bytes > fixed_live + fixed_grown * 3 / 4;
    live = fg_totals.live;
    fixed_live = fixed_ebb = fg_fixed.bytes;
    unwritten = fg_unwritten_bytes;
    bool fruitless = flip->condemned < fg_footprint.used + LEAST_BUDGET / 2;
    rest_ends = fruitless ? fg_now() + PAUSES_OF_REST * flip->pause : 0;
    lacked_room = flip->ran_out_of_room;
    needs_major = false;
}

/* Memory that the next cycle will use is cheaper to keep than to fault in. */
static size_t spare_for_flips(void)
{
    size_t moving = excess(live, fixed_live);
    if (fg_settings.serves_malloc)
        return max_size(budget + moving, fixed_threshold - fixed_live);
    return fg_settings.generational ? budget + major_budget() + moving
                                    : budget + moving;
}

void fg_plan_after(const struct flip *flip)
{
    learn_system_limits();
    fg_space.spent = 0;
    if (flip->failure != NULL) {
        /* Grow instead, and try again when the heap has doubled. */
        budget = max_size(budget, fg_footprint.used);
        fixed_threshold =
            max_size(fixed_threshold, 2 * fg_fixed.bytes + LEAST_BUDGET);
        needs_major = true;
        return;
    }
    root_bytes = (flip->roots.bytes + flip->roots.threads * COST_OF_A_STOP) / 3;
    threads = min_size(fg_count_busy_mutators(), MOST_THREADS);
    minors_in_a_row = flip->kind == MINOR ? minors_in_a_row + 1 : 0;
    if (flip->kind == MINOR)
        adapt_nursery(flip);
    else
        note_major(flip);
    set_budgets();
    if (flip->kind != MINOR)
        fg_trim_heap(spare_for_flips() + 4 * MB);
}

/* A program that keeps taking back what was trimmed gets to keep more, if that
 * can be enough. */
void fg_trim_after_free(void)
{
    static size_t spare = LEAST_SPARE;
    static size_t left_by_trim = SIZE_MAX;
    size_t held = fg_footprint.used + fg_footprint.dirty;
    fixed_ebb = min_size(fixed_ebb, fg_fixed.bytes);
    if (fg_footprint.dirty <= spare + fg_footprint.used)
        return;
    if (excess(held, left_by_trim) > LEAST_SPARE / 4)
        spare =
            held > MOST_SPARE ? LEAST_SPARE : min_size(2 * spare, MOST_SPARE);
    if (fg_footprint.dirty > spare + fg_footprint.used) {
        fg_trim_heap((spare + fg_footprint.used) / 2);
        left_by_trim = fg_footprint.used + fg_footprint.dirty;
    }
}

bool fg_is_thrashing(size_t spent)
{
    static unsigned barren_flips;
    size_t limit = fg_footprint.limit;
    bool barren = limit < SIZE_MAX / 2 && spent < limit / 64 &&
                  fg_totals.live > limit - limit / 16;
    barren_flips = barren ? barren_flips + 1 : 0;
    return barren_flips >= BARREN_FLIPS;
}
