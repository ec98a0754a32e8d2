/* The flip. */
#ifndef FG_FLIP_FLIP_H
#define FG_FLIP_FLIP_H

#include "roots/roots.h"

enum flip_kind {
    MINOR,     /* of the young objects */
    MAJOR,     /* of all; it moves them where that pays */
    COMPACTING /* of all; it moves all that can move */
};

struct flip {
    enum flip_kind kind;
    bool has_survey; /* all that is live is marked before anything moves */
    bool moves_all;  /* that can move, whether or not that pays */
    struct root_scan roots;
    const char *failure; /* why it was given up, or NULL */
    uint64_t started;
    uint64_t pause;
    unsigned tracers; /* the threads that had a share of the work */

    /* Bytes.  A minor flip counts only what it made old. */
    size_t condemned;
    size_t survived;
    size_t copied;
    size_t pinned;
    bool ran_out_of_room;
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

/* Flips, or says in the log why it cannot.  It needs the heap's lock.
 * `arguments` stay alive and in place, and lie in the frame of the public call.
 */
bool fg_flip(enum flip_kind kind, const void *const *arguments);

#endif
