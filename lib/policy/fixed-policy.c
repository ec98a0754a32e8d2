/* Most programs free what they allocate, and then a flip is time lost.  So what
 * counts here is how far the space grows, not how much is allocated. */
#include "policy/fixed-policy.h"

#include "heap/settings.h"
#include "os/lock.h"
#include "policy/limit.h"
#include "space/large-fixed.h"

#define LEAST_FIXED_HEAP (32 * MB)
#define LEAST_SPARE (16 * MB)
#define MOST_SPARE (64 * MB)

enum { PAUSES_OF_REST = 50 };

/* What the last major flip left. */
static size_t live;
static size_t fixed_live;
static size_t root_bytes;
static bool freed_little_fixed;
static size_t unwritten;   /* of `fixed_live` */
static size_t fixed_ebb;   /* the least that `free` has left of it since */
static uint64_t rest_ends; /* a fruitless flip is not repeated in haste */

static size_t fixed_threshold = UNLIMITED_SIZE;

static size_t wanted_budget(void)
{
    size_t growth = fg_settings.heap_growth * (freed_little_fixed ? 10 : 5) / 8;
    size_t least = max_size(LEAST_FIXED_HEAP, fg_settings.min_heap);
    size_t work = excess(max_size(live, fixed_live), unwritten / 16 * 15);
    return max_size(percent_of(work + root_bytes, growth),
                    max_size(excess(least, fixed_live), LEAST_BUDGET));
}

void fg_set_fixed_budget(void)
{
    fixed_threshold = fixed_live + fg_within_limit(wanted_budget());
}

size_t fg_fixed_budget(void)
{
    return fixed_threshold - fixed_live;
}

/* A heap that `free` has shrunk has that much less to leak into, and a large
 * request counts before it is served.  Neither holds during a rest, or a
 * program that takes and frees one large block over and over would flip each
 * time. */
bool fg_fixed_is_overspent(size_t size)
{
    if (fixed_ebb < fixed_live / 2 && fg_now() > rest_ends) {
        live = excess(live, fixed_live - fixed_ebb);
        fixed_live = fixed_ebb;
        fg_set_fixed_budget();
    }
    return fixed_bytes() + size > fixed_threshold &&
           (fixed_bytes() > fixed_threshold || fg_now() > rest_ends ||
            size > excess(fg_soft_limit(), fg_footprint.used));
}

void fg_plan_fixed_after(const struct flip_record *flip, size_t root_cost)
{
    if (flip->failure != NULL) {
        fixed_threshold =
            max_size(fixed_threshold, 2 * fixed_bytes() + LEAST_BUDGET);
        return;
    }
    freed_little_fixed = fixed_bytes() > fixed_live + fg_fixed_budget() * 3 / 4;
    live = fg_totals.live;
    fixed_live = fixed_ebb = fixed_bytes();
    root_bytes = root_cost;
    unwritten = fg_unwritten_bytes;
    fg_unwritten_bytes = 0;
    bool fruitless = flip->condemned < fg_footprint.used + LEAST_BUDGET / 2;
    rest_ends = fruitless ? fg_now() + PAUSES_OF_REST * flip->pause : 0;
}

/* A program that keeps taking back what was trimmed gets to keep more, if that
 * can be enough. */
void fg_trim_after_free(void)
{
    static size_t spare = LEAST_SPARE;
    static size_t left_by_trim = SIZE_MAX;
    size_t held = fg_footprint.used + fg_footprint.dirty;
    fixed_ebb = min_size(fixed_ebb, fixed_bytes());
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
