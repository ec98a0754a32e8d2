/* Shadow stacks that threads switch between. */
#ifndef FG_ROOTS_COROUTINES_H
#define FG_ROOTS_COROUTINES_H

#include "roots/scan.h"

#include <flipgc.h>

/* These two need the heap's lock.  The first gives NULL without memory, and the
 * second NULL or why it refuses. */
gc_frames *fg_new_frames(void);
const char *fg_free_frames(gc_frames *frames);

gc_frames *fg_switch_frames(gc_frames *next);

/* The rest need the world stopped. */

/* The top frame of the next shadow stack that no thread is using, and that is
 * not empty; NULL after the last.  The position starts as zeros. */
struct frames_position {
    size_t in_pool;
    size_t in_threads;
    bool is_past_own;
};
const gc_frame *fg_next_suspended_top(struct frames_position *at);

/* Keeps alive, and in place, the coroutines' stacks that are in the heap. */
void fg_scan_coroutines(struct root_scan *scan);

#endif
