/* A major flip costs what is live, so about that much is allocated before the
 * next.  With generations the nursery and what it promotes share that budget.
 */
#include "policy/policy.h"

#include "barrier/barrier.h"
#include "heap/settings.h"
#include "os/sandbox.h"
#include "os/sanitizer.h"
#include "os/worker.h"
#include "policy/fixed-policy.h"
#include "policy/idle.h"
#include "policy/limit.h"
#include "policy/nursery.h"
#include "space/bump.h"
#include "space/mutator.h"
#include "space/object.h"

/* Stopping a thread takes as long as scanning this much. */
#define COST_OF_A_STOP (128 * KB)

/* The system takes this back in well under a millisecond. */
#define SMALL_TRIM (2 * MB)

enum { STRESSED_MINORS = 15, MOST_THREADS = 4 };

static struct {
    /* What the last major flip left. */
    size_t live;
    bool lacked_room;
    size_t spare; /* free memory to keep */
    bool is_trimming;

    /* What the last flip of any kind found. */
    size_t root_bytes; /* a third: they cost time, but excuse no memory */
    size_t threads;    /* that were allocating, up to MOST_THREADS */
    unsigned minors_in_a_row;
    struct nursery nursery;

    bool knows_limits;
    size_t budget; /* until the next flip */
} policy = {.threads = 1, .nursery = FIRST_NURSERY, .budget = UNLIMITED_SIZE};

static bool makes_minors(void)
{
    return fg_settings.generational && policy.nursery.rests == 0;
}

/* Of HEAP_GROWTH, three eighths are left for copies, tables and free runs that
 * are too short.  A flip that stops several threads costs more, so it is made
 * rarer. */
static size_t growth(void)
{
    return fg_settings.heap_growth * 5 / 8 * (policy.threads + 1) / 2;
}

/* About a tenth of what survives a cycle has died during it. */
static size_t major_budget(void)
{
    size_t wanted = percent_of(policy.live + policy.root_bytes, growth());
    if (fg_settings.max_pause != 0)
        wanted -= wanted / 10;
    wanted = max_size(wanted, LEAST_BUDGET) + policy.threads * LEAST_NURSERY;
    return fg_within_limit_above(
        policy.live,
        max_size(wanted, excess(fg_settings.min_heap, policy.live)));
}

/* A cycle starts early, so that it ends where the flip would have come.  Near a
 * limit it must not be late. */
size_t fg_runway(void)
{
    bool may_slice = fg_settings.max_pause != 0 &&
                     (!fg_settings.generational || makes_minors());
    size_t budget = major_budget();
    bool is_limited = policy.live + budget + budget / 4 > fg_soft_limit();
    return may_slice ? budget / (is_limited ? 2 : 4) + 1 : 0;
}

/* What minor flips have not used up of it. */
static size_t budget_left(void)
{
    return excess(policy.live + major_budget() - fg_runway(), fg_totals.live);
}

static bool old_space_is_full(void)
{
    return budget_left() <
           min_size(LEAST_NURSERY, (major_budget() - fg_runway()) / 2);
}

/* A nursery that lives in the free runs steps over the same old objects after
 * each minor flip, dead or not.  This much of that costs as much as a major
 * one.
 */
static bool old_space_is_in_the_way(void)
{
    return fg_generations.stepped_over / 3 > policy.live + LEAST_BUDGET;
}

static void set_budgets(void)
{
    fg_lend_reserve(false);
    if (!policy.knows_limits)
        return;
    policy.budget = max_size(budget_left(), 64 * KB);
    if (makes_minors())
        policy.budget = fg_within_limit(
            fg_nursery_size(&policy.nursery, policy.threads, policy.budget,
                            fg_settings.max_pause));
}

static void learn_limits(void)
{
    policy.knows_limits = true;
    fg_learn_limits();
}

/* A rest must not begin under settings that forbid one. */
void fg_apply_settings(void)
{
    policy.nursery.has_rested = false;
    if (fg_settings.max_pause != 0 && fg_settings.generational)
        learn_limits();
    set_budgets();
    if (fg_footprint.used + fg_footprint.dirty > fg_footprint.limit)
        fg_trim_heap(excess(fg_footprint.limit, fg_footprint.used));
}

/* To keep a minor flip short, what it will have to scan again counts too. */
bool fg_flip_is_due(size_t size)
{
    if (fg_settings.max_pause != 0)
        size += __atomic_load_n(&fg_unwatched_bytes, __ATOMIC_RELAXED);
    if (!policy.knows_limits && fg_generations.spent + size > policy.budget) {
        learn_limits();
        set_budgets();
    }
    return (fg_generations.spent + size > policy.budget &&
            fg_generations.spent != 0) ||
           fg_heap_is_due_a_look();
}

enum flip_kind fg_kind_of_next_flip(void)
{
    bool minor = makes_minors() && !old_space_is_full() &&
                 !old_space_is_in_the_way() && !fg_heap_is_due_a_look();
    if (fg_settings.stress == 0)
        return minor ? MINOR : MAJOR;
    if (minor && policy.minors_in_a_row < STRESSED_MINORS)
        return MINOR;
    return fg_runway() != 0 ? MAJOR : COMPACTING;
}

bool fg_rescans_are_long(void)
{
    return fg_settings.max_pause != 0 || policy.nursery.overhead > MB;
}

/* A nursery is faster in whole blocks, so it leaves the free runs to its
 * survivors, if those move. */
bool fg_allocation_recycles(void)
{
    return !makes_minors() || !policy.nursery.survivors_move;
}

/* The checking tools keep records that only one thread may change. */
static unsigned count_workers(void)
{
    if (fg_settings.verify || fg_sanitized || fg_is_sandboxed())
        return 1;
    size_t wanted =
        fg_settings.workers != 0 ? fg_settings.workers : fg_processors();
    return (unsigned)min_size(wanted, MOST_WORKERS);
}

/* Workers that need not trust slots can index blocks without atomics. */
static struct flip_plan plan_for(unsigned workers)
{
    return (struct flip_plan){
        .recycles = !fg_settings.verify,
        .block_size = fg_settings.verify ? 0 : BLOCK_SIZE,
        .workers = workers,
        .trusts_slots = !fg_settings.serves_malloc &&
                        (workers == 1 || !fg_generations.has_untyped),
        .address_mask =
            fg_settings.tagged_pointers ? ADDRESS_BITS : UINT64_MAX};
}

struct flip_plan fg_plan_cycle(void)
{
    fg_call_off_look();
    return plan_for(count_workers());
}

static size_t expected_survivors(const struct flip_record *flip)
{
    if (flip->kind == MINOR)
        return percent_of(fg_generations.spent, policy.nursery.survival);
    if (flip->kind == COMPACTING || policy.lacked_room)
        return flip->condemned;
    return min_size(fg_totals.live +
                        excess(flip->condemned, fg_totals.live) / 8,
                    flip->condemned);
}

/* Copying in the order of the trace, when the room runs out halfway, leaves
 * every block partly full and none free.  Copying most of a nursery frees
 * little.  But a missing root shows only if its object moves. */
struct flip_plan fg_plan_flip(const struct flip_record *flip)
{
    size_t expected = expected_survivors(flip);
    bool moves_all = flip->kind == COMPACTING || fg_settings.verify ||
                     (fg_settings.stress != 0 && fg_settings.max_pause == 0);
    bool copying_pays = expected <= LARGEST_COPY &&
                        (flip->kind != MINOR || policy.nursery.survival < 50);
    bool has_mark_phase = fg_generations.has_untyped ||
                          fg_room_to_copy() < expected ||
                          !(moves_all || copying_pays);
    struct flip_plan plan =
        plan_for(has_mark_phase && !moves_all ? count_workers() : 1);
    plan.has_mark_phase = has_mark_phase;
    plan.moves_all = moves_all;
    plan.growth = flip->kind != MINOR ? growth() : 0;
    plan.allowance =
        moves_all ? SIZE_MAX : max_size(2 * LARGEST_COPY, flip->condemned / 16);
    return plan;
}

static void note_major(const struct flip_record *flip)
{
    bool may_rest = fg_settings.generational && flip->kind == MAJOR &&
                    fg_settings.max_pause == 0 && fg_settings.stress == 0 &&
                    !fg_settings.verify;
    bool has_grown = fg_totals.live > policy.live + major_budget() / 4;
    fg_judge_nursery(&policy.nursery, may_rest, has_grown);
    policy.live = fg_totals.live;
    fg_generations.stepped_over = 0;
    policy.lacked_room = flip->ran_out_of_room;
}

/* Memory that the next cycle will use is cheaper to keep than to fault in. */
static void plan_trimming(const struct flip_record *flip)
{
    size_t copy = policy.live <= LARGEST_COPY ? policy.live : 0;
    size_t unused = excess(fg_footprint.used, policy.live);
    policy.spare = max_size(excess(major_budget(), unused / 2) + copy + 2 * MB,
                            fg_fixed_budget);
    policy.is_trimming = flip->is_sliced;
    if (!flip->is_sliced)
        fg_trim_heap(policy.spare);
}

void fg_trim_a_little(void)
{
    policy.is_trimming &= fg_footprint.dirty > policy.spare;
    if (policy.is_trimming)
        fg_trim_heap(
            max_size(policy.spare, excess(fg_footprint.dirty, SMALL_TRIM)));
}

void fg_plan_after(const struct flip_record *flip)
{
    size_t spent = fg_generations.spent;
    learn_limits();
    if (!fg_settings.serves_malloc)
        fg_plan_next_look(flip, fg_settings.min_heap);
    if (!flip->is_sliced || !fg_settings.generational)
        fg_generations.spent = 0;
    if (flip->failure != NULL) {
        /* Grow instead, and try again when the heap has doubled. */
        policy.budget = max_size(policy.budget, fg_footprint.used);
        return;
    }
    policy.root_bytes = (flip->roots + flip->stopped * COST_OF_A_STOP) / 3;
    policy.threads = min_size(fg_count_busy_mutators(), MOST_THREADS);
    policy.minors_in_a_row =
        flip->kind == MINOR ? policy.minors_in_a_row + 1 : 0;
    if (flip->kind == MINOR) {
        fg_adapt_nursery(&policy.nursery, flip, spent, policy.threads);
    } else {
        note_major(flip);
        plan_trimming(flip);
    }
    if (policy.nursery.rests != 0)
        fg_stop_watching_heap();
    set_budgets();
}
