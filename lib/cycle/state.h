/* What the parts of a cycle share. */
#ifndef FG_CYCLE_STATE_H
#define FG_CYCLE_STATE_H

#include "flip/state.h"
#include "os/dirty.h"

enum phase {
    IDLE,
    PROTECTING, /* the kernel is told to watch the heap; only without a barrier
                 */
    MARKING,    /* the only phase whose slices stop the other threads */
    CLEARING,   /* weak references to the dead */
    SWEEPING
};

struct cycle {
    struct flip flip; /* with no from-space: all that is in use is condemned */
    enum phase phase;
    bool has_barrier;
    struct dirty_tracker tracker; /* or else this */
    size_t position;         /* in the heap, of the pass that is under way */
    size_t weak_position;    /* of the one over the weak entries */
    unsigned attempts;       /* at finishing the marking in one slice */
    size_t live_when_marked; /* fg_totals.live, which minor flips add to */
    bool has_converged;      /* all that is reachable has once been marked */
    const char *failure;

    /* Pacing, in bytes. */
    size_t runway;    /* that may yet be allocated */
    size_t allowance; /* of that, between two slices */
    size_t since_slice;
    size_t to_mark; /* at most */
};

#endif
