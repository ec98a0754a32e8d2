/* Most programs free what they allocate.  So what counts here is how far the
 * space grows, and each stage is entered only on the evidence of the last. */
#include "reclaim/pace.h"

#include "cycle/cycle.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "os/file.h"
#include "os/lock.h"
#include "os/sandbox.h"
#include "policy/fixed-policy.h"
#include "policy/limit.h"
#include "reclaim/sites.h"
#include "reclaim/sparing.h"
#include "reclaim/verdict.h"
#include "reclaim/watch.h"
#include "space/given-up.h"
#include "space/large-fixed.h"

enum stage {
    WATCHING,  /* nothing suggests a leak */
    LABELLING, /* much is unreachable: new blocks get their site's label */
    RECLAIMING /* and it grows: flips take the place of watches */
};

/* A watch does this much work for each byte allocated, in slices of a size. */
enum { WATCH_RATE = 16 };
#define LEAST_SLICE MB
#define USUAL_SLICE (16 * MB)

/* A look that is not urgent waits until the last one's time is one part in so
 * many. */
enum { REST = 64 };
#define LEAST_REST_WHEN_LABELLING (200 * MILLISECOND)

/* It takes three flips to see two gains, and another to act on them. */
enum { FLIPS_TO_A_VERDICT = 4 };

/* After so many that free little, what is spared is taken to be in use. */
enum { BARREN_FLIPS = 20 };

/* A look is a watch or a full flip. */
static struct {
    enum stage stage;
    void (*on_labelling)(void);
    size_t
        before_watch; /* the size of the space, as the latest of each began */
    size_t before_flip;
    struct losses losses; /* that the flip in progress has found */

    size_t base;      /* the size of the space after the last look */
    size_t ebb;       /* the least that it has been since */
    size_t budget;    /* how far it may grow, the limit aside */
    size_t threshold; /* the size at which the next look is due */
    uint64_t rest_ends;
    size_t credit; /* work that the watch is owed */

    unsigned cut_slices; /* in a row, for which more than usual was owed */

    size_t known;         /* unreachable bytes that cause no more suspicion */
    size_t most_lost;     /* since labelling began */
    uint64_t quiet_since; /* when that last rose */
    uint64_t patience;    /* labelling ends after so long a quiet */
    unsigned hurried;     /* flips that are yet to come early */
    unsigned barren;      /* flips in a row that have freed little */
    bool is_short; /* of memory, so that the next flip is the last hope */
} pace = {.threshold = UNLIMITED_SIZE, .patience = SECOND};

static bool reclaims_all(void)
{
    return fg_settings.reclaim == GC_RECLAIM_ALL;
}

static size_t scaled(size_t budget)
{
    return percent_of(budget, fg_settings.heap_growth * 5 / 8);
}

static size_t first_look(void)
{
    return reclaims_all() ? 32 * MB : fg_bulk() / 3 * 4;
}

/* Near a limit, enough room must be left for all the looks that a leak takes.
 */
static void set_threshold(void)
{
    size_t least = max_size(first_look(), fg_settings.min_heap);
    size_t budget = max_size(pace.budget, excess(least, pace.base));
    size_t room = excess(fg_soft_limit(), fg_footprint.used);
    if (reclaims_all() || (pace.stage == RECLAIMING && pace.hurried == 0))
        budget = fg_within_limit(budget);
    else
        budget = min_size(budget, max_size(room / 4, pace.base / 64 + 64 * KB));
    pace.threshold = pace.base + budget;
    fg_fixed_budget = budget;
}

static void plan_next_look(size_t budget, uint64_t time)
{
    pace.base = pace.ebb = fixed_bytes_in_use();
    pace.budget = budget;
    pace.rest_ends = fg_now() + REST * time;
    set_threshold();
}

static void enter(enum stage stage)
{
    if (stage == WATCHING) {
        fg_stop_labelling();
        fg_forget_losses();
    } else if (!is_labelling() && !fg_start_labelling()) {
        return;
    }
    pace.stage = stage;
    pace.hurried = stage == RECLAIMING ? FLIPS_TO_A_VERDICT : 0;
    pace.most_lost = 0;
    pace.barren = 0;
    pace.quiet_since = fg_now();
    pace.on_labelling();
}

/* An estimate is less sure in a large heap. */
static size_t tolerance(void)
{
    if (pace.stage != WATCHING)
        return fg_bulk() / 2;
    return pace.known + max_size(fg_bulk() / 3 * 2, fixed_bytes_in_use() / 8);
}

/* Labelling slows malloc, and a program that lost some memory once should not
 * pay for ever.  If the leak is merely slow, the next wait is longer. */
static void reconsider_labelling(const struct estimate *estimate)
{
    if (estimate->lost > pace.most_lost + fg_bulk() / 256) {
        pace.most_lost = estimate->lost;
        pace.quiet_since = fg_now();
    }
    if (estimate->lost >= fg_bulk() &&
        estimate->missed >= pace.known + fg_bulk() / 8) {
        enter(RECLAIMING);
    } else if (estimate->missed < tolerance()) {
        pace.known = 0;
        enter(WATCHING);
    } else if (fg_now() - pace.quiet_since > pace.patience) {
        pace.known = estimate->missed;
        pace.patience *= 4;
        enter(WATCHING);
    }
}

static void weigh(const struct estimate *estimate)
{
    if (fg_settings.reclaim != GC_RECLAIM_BULK)
        return;
    if (pace.stage == LABELLING) {
        reconsider_labelling(estimate);
    } else if (pace.stage == WATCHING && estimate->missed >= tolerance()) {
        pace.known = estimate->missed;
        enter(LABELLING);
        if (fg_settings.log)
            fg_say("about %zu KB from malloc is unreachable; noting call sites "
                   "to find the leak",
                   estimate->missed / KB);
    }
}

static size_t hurried_budget(void)
{
    size_t size = fixed_bytes_in_use();
    return max_size(fg_bulk() / 3, excess(size, 4 * fg_bulk()) / 8);
}

/* A heap that was dear to mark may grow further before it is marked again,
 * unless it is sure to fill with garbage. */
static void after_watch(const struct estimate *estimate)
{
    size_t size = pace.before_watch;
    size_t most = fg_settings.ignore_free ? size : 3 * size;
    size_t growth = max_size(min_size(max_size(estimate->work, size), most),
                             estimate->work / WATCH_RATE);
    size_t budget = excess(size + scaled(growth), fixed_bytes_in_use());
    weigh(estimate);
    if (pace.stage == WATCHING)
        budget = max_size(budget, hurried_budget());
    else
        budget = pace.stage == LABELLING ? hurried_budget() : 0;
    plan_next_look(budget, estimate->time);
}

static void begin_watch(void)
{
    pace.before_watch = fixed_bytes_in_use();
    fg_begin_watch(tolerance());
}

static void continue_watch(size_t work)
{
    const struct estimate *estimate = fg_continue_watch(work);
    pace.credit = 0;
    if (estimate != NULL)
        after_watch(estimate);
}

/* What is spared is garbage too, as a rule, and should not double the heap. */
static size_t flip_budget(const struct flip_record *flip)
{
    size_t live = max_size(fg_totals.live, fixed_bytes_in_use());
    size_t work = excess(live, fg_unwritten_bytes / 16 * 15) + flip->roots / 3;
    if (pace.stage != RECLAIMING && pace.barren != 0)
        work *= 2;
    else if (pace.barren < BARREN_FLIPS)
        work = excess(work, pace.losses.spared / 4 * 3);
    if (reclaims_all())
        return max_size(scaled(work), LEAST_BUDGET);
    size_t budget = max_size(scaled(work), first_look());
    return pace.hurried != 0 || pace.stage == LABELLING
               ? min_size(budget, hurried_budget())
               : budget;
}

/* The first blocks of a site have no labels, so a leak from many sites may show
 * for a while only in the total. */
static void change_stage(enum finding finding)
{
    size_t lost = pace.losses.total;
    bool has_grown = lost >= pace.known + fg_bulk() / 8;
    if (pace.stage != RECLAIMING)
        weigh(&(struct estimate){.missed = lost, .lost = lost});
    else if (finding != NO_CHANGE ||
             (has_grown && pace.barren != 0 && pace.barren < BARREN_FLIPS))
        pace.hurried = 2;
    else if (pace.hurried != 0)
        pace.hurried--;
    else if (pace.barren >= 2 && !has_grown)
        enter(LABELLING);
    if (pace.stage == RECLAIMING)
        pace.known = lost;
}

static void after_trace(struct flip *flip)
{
    if (!flip->record.is_sliced) {
        fg_reset_sparing();
        fg_spare_some(flip, FOREVER);
    }
    pace.before_flip = fixed_bytes_in_use();
    pace.losses = fg_losses();
}

static void before_cycle(struct flip *flip)
{
    (void)flip;
    fg_reset_sparing();
}

/* A flip that something else called for says nothing of how the heap grows. */
static void after_resume(struct flip *flip)
{
    size_t size = fixed_bytes_in_use();
    if (flip->record.failure != NULL) {
        plan_next_look(size + LEAST_BUDGET, flip->record.pause);
        return;
    }
    size_t grown = excess(pace.before_flip, pace.base);
    bool freed_little = excess(pace.before_flip, size) <= grown / 4;
    if (grown >= (pace.threshold - pace.base) / 2)
        pace.barren = freed_little ? pace.barren + 1 : 0;
    enum finding finding = NO_CHANGE;
    if (fg_settings.reclaim == GC_RECLAIM_BULK) {
        finding =
            fg_judge_sites(pace.is_short && pace.losses.total >= fg_bulk());
        change_stage(finding);
    }
    plan_next_look(finding == LEAK_FOUND ? 0 : flip_budget(&flip->record),
                   freed_little ? flip->record.pause : 0);
    __atomic_store_n(&fg_given_up.bytes, 0, __ATOMIC_RELAXED);
    fg_unwritten_bytes = 0;
    pace.is_short = false;
}

void fg_start_reclaiming(void (*on_labelling)(void))
{
    static struct hooks hooks = {.at = {[AFTER_TRACE] = after_trace,
                                        [BEFORE_SWEEP] = fg_end_sparing,
                                        [BEFORE_CYCLE] = before_cycle,
                                        [AFTER_RESUME] = after_resume},
                                 .on_sweep = fg_forget_dying_blocks,
                                 .before_last_pause = fg_spare_some};
    pace.on_labelling = on_labelling;
    fg_add_hooks(&hooks);
}

void fg_adjust_pace(void)
{
    if (fg_settings.reclaim != GC_RECLAIM_BULK && pace.stage != WATCHING)
        enter(WATCHING);
    if (fg_limits_are_known() || fg_settings.max_heap != 0)
        set_threshold();
}

static void give_in_to_sandbox(void)
{
    static bool has_given_in;
    if (has_given_in)
        return;
    has_given_in = true;
    enter(WATCHING);
    if (fg_settings.log)
        fg_say("leaks are no longer reclaimed, because the program has "
               "installed a seccomp filter; if that allows a flip's system "
               "calls, set FLIPGC_RECLAIM=all");
}

bool fg_may_flip_for_malloc(void)
{
    if (!fg_is_sandboxed() || reclaims_all())
        return true;
    give_in_to_sandbox();
    return false;
}

static bool may_look(void)
{
    return fg_may_flip_for_malloc() && !fg_settings.leaks &&
           (fg_settings.reclaim != GC_RECLAIM_NONE || fg_settings.ignore_free);
}

/* A program that uses the collector too can be stopped in any case. */
static bool looks_are_flips(void)
{
    return reclaims_all() || pace.stage == RECLAIMING ||
           fg_given_up.has_weak_entries || fg_footprint.used > fixed_bytes() ||
           __atomic_load_n(&fg_given_up.bytes, __ATOMIC_RELAXED) >=
               fg_bulk() / 3 * 2;
}

/* A cycle starts early, so that it ends where the flip would have come. */
static size_t head_start(void)
{
    return fg_settings.max_pause != 0 && looks_are_flips() ? fg_fixed_budget / 3
                                                           : 0;
}

/* A slow leak is found long before the budget is spent. */
static bool is_worth_an_early_look(size_t size)
{
    if (pace.stage == LABELLING)
        return fg_now() > pace.rest_ends + LEAST_REST_WHEN_LABELLING;
    return !looks_are_flips() && size > fg_settings.min_heap &&
           size > pace.base + max_size(first_look(), pace.base / 4) &&
           fg_now() > pace.rest_ends;
}

/* A space that `free` has shrunk has that much less to leak into, and a large
 * request counts before it is served.  Neither holds during a rest, or a
 * program that takes and frees one large block would have a look each time. */
static bool look_is_due(size_t request)
{
    size_t size = fixed_bytes_in_use();
    pace.ebb = min_size(pace.ebb, size);
    if (pace.ebb < pace.base / 2 && fg_now() > pace.rest_ends) {
        pace.budget = min_size(pace.budget, 3 * pace.ebb + fg_bulk() / 3);
        pace.base = pace.ebb;
        pace.known = min_size(pace.known, pace.base);
        set_threshold();
    }
    if (size + request > pace.threshold && !fg_limits_are_known()) {
        fg_learn_limits();
        set_threshold();
    }
    if (size + head_start() > pace.threshold || is_worth_an_early_look(size))
        return true;
    return size + request > pace.threshold && looks_are_flips() &&
           (fg_now() > pace.rest_ends ||
            request > excess(fg_soft_limit(), fg_footprint.used));
}

bool fg_malloc_should_flip(size_t size)
{
    if (!may_look() || fg_is_watching() || fg_cycle_is_on() ||
        !look_is_due(size))
        return false;
    if (looks_are_flips())
        return true;
    if (fg_settings.reclaim == GC_RECLAIM_BULK)
        begin_watch();
    return false;
}

void fg_pay_for_watch(size_t bytes)
{
    /* A sweep in slices frees while the program allocates. */
    pace.before_flip += bytes;
    if (!fg_is_watching() || !may_look())
        return;
    pace.credit += min_size(bytes, GB) * WATCH_RATE;
    if (pace.credit < LEAST_SLICE)
        return;

    /* One large request must not stall a server, but many must not outrun the
     * watch. */
    size_t most = USUAL_SLICE << min_size(pace.cut_slices, 8);
    if (fg_settings.max_pause != 0)
        most = min_size(most, max_size(fg_settings.max_pause, LEAST_SLICE));
    pace.cut_slices = pace.credit > USUAL_SLICE ? pace.cut_slices + 1 : 0;
    continue_watch(min_size(pace.credit, most));
}

/* Before blocks have labels, no watch or flip would help. */
bool fg_malloc_should_flip_for_room(size_t size)
{
    if (!may_look())
        return false;
    if (pace.stage == LABELLING && size <= fixed_bytes_in_use()) {
        if (!fg_is_watching())
            begin_watch();
        continue_watch(SIZE_MAX);
    }
    pace.is_short = size <= fixed_bytes_in_use();
    return looks_are_flips() ||
           (fg_settings.ignore_free && fg_given_up.bytes != 0);
}
