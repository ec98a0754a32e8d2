/* What the files behind FLIPGC_LEAKS and FLIPGC_PROFILE share. */
#ifndef FG_MALLOC_LEAKS_H
#define FG_MALLOC_LEAKS_H

#include "malloc/profile.h"

struct snapshot {
    const struct tally *tallies;
    size_t count;
    int error; /* why there are none, or 0 */
};

/* Has new blocks noted with all their callers, and not only the innermost.
 * False if there is no memory for that. */
bool fg_start_noting_callers(void);

/* Counts the blocks that are in use.  Another thread that wants to waits until
 * the snapshot is dropped.  fg_inspect_above explains the argument. */
struct snapshot fg_take_snapshot(char *live_from);
void fg_drop_snapshot(void);
void fg_forget_snapshot_in_child(void);

/* Zeroes the stack just below the caller; or has the calling thread zero its
 * own as it ends, once that is prepared. */
void fg_clear_dead_stack(void);
bool fg_prepare_clearing_stacks(void);
void fg_clear_stack_at_thread_exit(void);

/* Writes a profile, and shuts that direction down. */
bool fg_send_profile(int socket, struct snapshot snapshot);

/* Starts the thread that answers requests for a profile. */
void fg_start_listener(void);

#endif
