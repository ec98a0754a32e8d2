/* A flip, phase by phase.  cheney.c has the copying; flipgc-internals(7) has
 * the reasons.
 *
 * No object may move before every pin is known.  If the heap has no ambiguous
 * words, the roots give all the pins, and one pass does the rest.  Otherwise
 * the same trace runs first with nothing movable, as a survey. */
#include "flip/flip.h"

#include "debug/log.h"
#include "debug/verify.h"
#include "flip/barrier.h"
#include "flip/evacuate.h"
#include "flip/sweep.h"
#include "heap/settings.h"
#include "os/lock.h"
#include "policy/policy.h"
#include "space/guard.h"
#include "space/mutator.h"
#include "trace/cheney.h"
#include "trace/mark.h"
#include "trace/team.h"
#include "trace/to-space.h"
#include "weak/weak.h"
#include "world/world.h"

struct totals fg_totals;

static void pin_roots(const any_word *words, size_t count, const char *origin,
                      void *context)
{
    const struct root_scan *scan = context;
    (void)origin;
    if (scan->mid_store)
        fg_allow_for_stores(words, count);
    fg_pin_words(words, count);
}

static void forward_roots(const struct flip *flip)
{
    fg_visit_exact_roots(&flip->roots, &fg_forwarder);
    if (flip->kind == MINOR)
        fg_visit_remembered(&fg_forwarder);
}

static void trace(struct flip *flip)
{
    forward_roots(flip);
    fg_scan_as_team(flip);
    fg_settle_ties(flip->kind == MINOR);
}

static void copy_in_one_pass(struct flip *flip)
{
    fg_choose_all_blocks();
    trace(flip);
}

static void survey_and_copy(struct flip *flip)
{
    trace(flip);
    if (!fg_choose_sparse_blocks(flip))
        return;
    forward_roots(flip);
    fg_forward_ties();
    fg_scan_kept_objects();
}

/* Only a minor flip tells the old from the young.  So that a missed GC_SET is
 * always named, a full one first begins as that. */
static void verify_as_minor(struct flip flip)
{
    char *mark_stack[64];
    fg_begin_marking(mark_stack, COUNT_OF(mark_stack));
    flip.kind = MINOR;
    fg_condemn(&flip);
    if (fg_scan_ambiguous_roots(&flip.roots) == NULL)
        fg_verify_heap(&flip, true);
    fg_reprieve();
}

static const char *collect(struct flip *flip)
{
    char *mark_stack[MARK_STACK];
    fg_give_up_own_runs();
    fg_settle_mutators();
    if (fg_settings.serves_malloc)
        fg_guard_changed_pages();
    if (fg_settings.verify && flip->kind != MINOR && fg_ages_are_known())
        verify_as_minor(*flip);
    fg_begin_marking(mark_stack, COUNT_OF(mark_stack));
    fg_condemn(flip);
    const char *failure = fg_scan_ambiguous_roots(&flip->roots);
    if (failure != NULL) {
        fg_reprieve();
        return failure;
    }
    if (fg_settings.verify)
        fg_verify_heap(flip, true);

    fg_plan_evacuation(flip);
    fg_open_to_space(flip);
    if (flip->has_survey)
        survey_and_copy(flip);
    else
        copy_in_one_pass(flip);
    fg_close_to_space(flip);

    fg_restart_barrier();
    fg_sweep(flip);
    if (fg_settings.verify)
        fg_verify_heap(flip, false);
    return NULL;
}

static void add_to_totals(const struct flip *flip)
{
    bool minor = flip->kind == MINOR;
    fg_totals.flips++;
    fg_totals.minor_flips += minor;
    fg_totals.live = (minor ? fg_totals.live : 0) + flip->survived;
    fg_totals.copied += flip->copied;
    fg_totals.pinned = flip->pinned;
    fg_totals.pause += flip->pause;
    fg_totals.longest_pause = max_size(fg_totals.longest_pause, flip->pause);
}

static void flip_aside(void *argument, char *left_at)
{
    struct flip *flip = argument;
    flip->roots.take = pin_roots;
    flip->roots.left_at = left_at;
    flip->started = fg_now();
    flip->failure = fg_stop_world();
    if (flip->failure == NULL)
        flip->failure = collect(flip);
    fg_resume_world();
    flip->pause = fg_now() - flip->started;

    if (flip->failure == NULL)
        add_to_totals(flip);
    fg_plan_after(flip);
    fg_log_flip(flip);
}

bool fg_flip(enum flip_kind kind, const void *const *arguments)
{
    static struct flip flip;
    flip = (struct flip){.kind = kind, .roots.arguments = arguments};
    if (fg_settings.verify)
        fg_arm_trap();
    fg_run_aside(flip_aside, &flip);
    return flip.failure == NULL;
}
