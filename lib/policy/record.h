/* What a flip did, and what all of them have. */
#ifndef FG_POLICY_RECORD_H
#define FG_POLICY_RECORD_H

#include "base/base.h"

enum flip_kind {
    MINOR,      /* of the young objects */
    MAJOR,      /* of all; it moves them where that pays */
    COMPACTING, /* of all; it moves all that can move */
    SLICE       /* no flip, but a pause for part of an incremental cycle */
};

struct flip_record {
    enum flip_kind kind;
    const char *failure; /* why it was given up, or NULL */
    uint64_t started;
    uint64_t pause;
    uint64_t slice; /* the end of the pause, which went to a cycle */

    /* It stands for a whole cycle, whose pauses have records of their own. */
    bool is_sliced;
    uint64_t longest_slice;
    uint64_t slices; /* their sum */

    unsigned workers; /* the threads that marked */
    size_t stopped;   /* the program's other threads */
    bool ran_out_of_room;

    /* Bytes.  A minor flip counts only what it made old. */
    size_t roots;
    size_t rescanned; /* of large old objects, whole, for the barrier's sake */
    size_t condemned;
    size_t survived;
    size_t copied;
    size_t pinned;
};

struct totals {
    uint64_t flips;
    uint64_t minor_flips;
    uint64_t live;
    uint64_t copied;
    uint64_t pinned;
    uint64_t pause;
    uint64_t longest_pause;
};
extern FG_HIDDEN struct totals fg_totals;

void fg_add_to_totals(const struct flip_record *flip);

#endif
