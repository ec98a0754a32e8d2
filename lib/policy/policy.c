/* A flip costs what is live, so that much times HEAP_GROWTH is allocated before
 * the next.  The peak is then the live data, that budget, and one copy. */
#include "policy/policy.h"

#include "heap/settings.h"
#include "os/sandbox.h"
#include "os/sanitizer.h"
#include "os/worker.h"
#include "policy/fixed-policy.h"
#include "policy/limit.h"
#include "space/bump.h"
#include "space/large-fixed.h"
#include "space/mutator.h"
#include "space/object.h"
#include "space/space.h"

#define LEAST_NURSERY (4 * MB)
#define LARGEST_NURSERY (64 * MB)

/* For each of several threads: to stop them costs more than to leave the cache.
 */
#define LEAST_SHARE (16 * MB)

/* Stopping a thread takes as long as scanning this much. */
#define COST_OF_A_STOP (128 * KB)

enum { STRESSED_MINORS = 15, MOST_THREADS = 4 };

/* What the last major flip left. */
static size_t live;
static bool lacked_room;

/* What the last flip of any kind found. */
static size_t root_bytes;  /* a third: they cost time, but excuse no memory */
static size_t threads = 1; /* that were allocating, up to MOST_THREADS */

static size_t budget = UNLIMITED_SIZE;
static size_t nursery = LEAST_NURSERY;
static unsigned minors_in_a_row;
static bool survivors_move = true;

static size_t expected_survivors(const struct flip_record *flip)
{
    if (flip->kind == MINOR)
        return flip->condemned / 4;
    if (flip->kind == COMPACTING || lacked_room)
        return flip->condemned;
    return min_size(live + excess(flip->condemned, live) / 8, flip->condemned);
}

/* The old generation grows by less, since the nursery has had the garbage.  A
 * flip that stops several threads costs more, so it is made rarer. */
static size_t major_budget(void)
{
    size_t growth = fg_settings.heap_growth;
    if (fg_settings.generational)
        growth = growth * 7 / 16;
    growth = growth * (threads + 1) / 2;
    size_t wanted =
        max_size(percent_of(live + root_bytes, growth) + LEAST_BUDGET,
                 excess(fg_settings.min_heap, live));

    /* Under a limit, the old garbage must leave room for a nursery and a copy.
     */
    size_t share = max_size(excess(fg_soft_limit(), live) / 3, live / 16);
    return fg_settings.generational ? min_size(wanted, share) : wanted;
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
        return min_size(LEAST_NURSERY, fg_within_limit(SIZE_MAX) / 2);
    size_t idle = 2 * live + major_budget() - fg_totals.live;
    size_t share = threads > 1 ? max_size(nursery, LEAST_SHARE) : nursery;
    size_t wanted =
        min_size(threads * share, threads * LEAST_NURSERY + idle - idle / 4);
    return min_size(wanted, fg_within_limit(SIZE_MAX) / 4 * 3);
}

static void set_budgets(void)
{
    fg_lend_reserve(false);
    if (!fg_limits_are_known())
        return;
    budget =
        fg_within_limit(fg_settings.generational ? nursery_budget() + root_bytes
                                                 : major_budget());
}

void fg_apply_settings(void)
{
    set_budgets();
    if (fg_footprint.used + fg_footprint.dirty > fg_footprint.limit)
        fg_trim_heap(excess(fg_footprint.limit, fg_footprint.used));
}

bool fg_flip_is_due(size_t size)
{
    static bool has_budgets;
    if (!has_budgets && fg_generations.spent + size > budget) {
        has_budgets = true;
        fg_learn_limits();
        set_budgets();
    }
    return fg_generations.spent + size > budget && fg_generations.spent != 0;
}

enum flip_kind fg_kind_of_next_flip(void)
{
    bool minor = fg_settings.generational && !old_space_is_full();
    if (fg_settings.stress != 0)
        return minor && minors_in_a_row < STRESSED_MINORS ? MINOR : COMPACTING;
    return minor ? MINOR : MAJOR;
}

/* A nursery is faster in whole blocks, so it leaves the free runs to its
 * survivors, if those move. */
bool fg_allocation_recycles(void)
{
    return !fg_settings.generational || !survivors_move;
}

/* The checking tools keep records that only one thread may change. */
static unsigned count_workers(void)
{
    if (fg_settings.serves_malloc || fg_sanitized || fg_is_sandboxed())
        return 1;
    size_t wanted =
        fg_settings.workers != 0 ? fg_settings.workers : fg_processors();
    return (unsigned)min_size(wanted, MOST_WORKERS);
}

/* Copying in the order of the trace, when the room runs out halfway, leaves
 * every block partly full and none free.  And a missing root shows only if its
 * object moves. */
struct flip_plan fg_plan_flip(const struct flip_record *flip)
{
    struct flip_plan plan = {
        .has_mark_phase = fg_generations.has_untyped ||
                          fg_room_to_copy() < expected_survivors(flip),
        .moves_all = flip->kind == COMPACTING || fg_settings.verify ||
                     fg_settings.stress != 0,
        .recycles = !fg_settings.verify,
        .block_size = fg_settings.verify ? 0 : BLOCK_SIZE,
        .workers = 1,
        .trusts_slots = !fg_settings.serves_malloc,
        .address_mask =
            fg_settings.tagged_pointers ? ADDRESS_BITS : UINT64_MAX};
    if (plan.has_mark_phase && !plan.moves_all)
        plan.workers = count_workers();
    return plan;
}

/* A larger nursery gives objects longer to die, but leaves the cache. */
static void adapt_nursery(const struct flip_record *flip)
{
    size_t size = nursery_budget() / threads;
    survivors_move = flip->copied > flip->survived / 2;
    if (flip->survived > flip->condemned / 12)
        nursery = min_size(max_size(2 * size, nursery), LARGEST_NURSERY);
    else if (flip->survived < flip->condemned / 16)
        nursery = max_size(size / 2, LEAST_NURSERY);
}

static void note_major(const struct flip_record *flip)
{
    live = fg_totals.live;
    lacked_room = flip->ran_out_of_room;
}

/* Memory that the next cycle will use is cheaper to keep than to fault in. */
static size_t spare_for_flips(void)
{
    size_t moving = excess(live, fixed_bytes());
    if (fg_settings.serves_malloc)
        return max_size(budget + moving, fg_fixed_budget);
    return fg_settings.generational ? budget + major_budget() + moving
                                    : budget + moving;
}

void fg_plan_after(const struct flip_record *flip)
{
    fg_learn_limits();
    fg_generations.spent = 0;
    if (flip->failure != NULL) {
        /* Grow instead, and try again when the heap has doubled. */
        budget = max_size(budget, fg_footprint.used);
        return;
    }
    root_bytes = (flip->roots + flip->stopped * COST_OF_A_STOP) / 3;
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
