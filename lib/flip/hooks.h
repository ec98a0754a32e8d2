/* The points at which debugging modes and front ends attach.  Each is called
 * with the heap locked, and any may be NULL. */
#ifndef FG_FLIP_HOOKS_H
#define FG_FLIP_HOOKS_H

#include "flip/state.h"

enum flip_point {
    BEFORE_STOP,  /* the other threads are still running */
    AFTER_STOP,   /* nothing is condemned yet */
    AFTER_ROOTS,  /* the ambiguous roots are marked, and more may be added */
    AFTER_TRACE,  /* all that is strongly reachable has been scanned */
    AFTER_WEAK,   /* weak references and finalizers are settled */
    BEFORE_SWEEP, /* all that was to move has */
    BEFORE_FORGETTING, /* all is swept; the remembered set is still whole */
    AFTER_SWEEP,       /* the world is still stopped */
    AFTER_RESUME,      /* also when the flip has failed */

    /* An incremental cycle has this in place of the first two.  It calls
     * AFTER_ROOTS in many of its pauses, the rest in the last one, and
     * AFTER_RESUME when all is swept.  Its flip has no from-space. */
    BEFORE_CYCLE,
    FLIP_POINTS
};

struct hooks {
    /* From AFTER_ROOTS to AFTER_WEAK, a hook can keep more alive: it shows
     * words to flip->tracer->visitor, and calls fg_scan.  Ambiguous ones need a
     * mark phase, which fg_generations.has_untyped ensures. */
    void (*at[FLIP_POINTS])(struct flip *flip);

    /* Sees a block just before its sweep.  True if it has taken over one in
     * which nothing is alive. */
    bool (*on_sweep)(struct block *block, const struct sweep *sweep);

    /* In a cycle, does work that is too long for AFTER_TRACE.  It is called in
     * each slice once all that is reachable has been marked, and the marking
     * ends only after it has returned true. */
    bool (*before_last_pause)(struct flip *flip, uint64_t deadline);

    void (*after_slice)(const struct flip_record *record);
    void (*on_large_object)(char *object);
    void (*on_last_resort)(void); /* an allocation is about to fail */

    /* A front end with rules of its own has these in place of
     * fg_scan_ambiguous_roots and fg_plan_after, and counts for the log what it
     * has allocated. */
    const char *(*scan_roots)(struct root_scan *scan);
    void (*plan_after)(const struct flip_record *record);
    uint64_t (*count_allocated)(void);

    struct hooks *next;
};

/* Hooks run in the order in which they were first added, and stay for good. */
extern FG_HIDDEN struct hooks *fg_hooks;
void fg_add_hooks(struct hooks *hooks);

void fg_run_hooks(enum flip_point point, struct flip *flip);

/* Runs with each set of hooks that has that member. */
#define FOR_EACH_HOOK(each, member)                                            \
    for (const struct hooks *each /* NOLINT(*-parentheses) */ = fg_hooks;      \
         (each) != NULL; (each) = (each)->next)                                \
        if ((each)->member != NULL)

#endif
