/* Stopping every other thread, wherever it is.  One thread at a time may. */
#ifndef FG_WORLD_WORLD_H
#define FG_WORLD_WORLD_H

#include "os/stack.h"

/* NULL, or why they could not all be stopped.  Resume in either case. */
const char *fg_stop_world(void);
void fg_resume_world(void);

/* Waits until the threads of the last stop have made the system calls by which
 * they leave it.  No other stop may begin meanwhile. */
void fg_await_departures(void);

/* From now on only the threads that `next` gives are stopped.  It is called by
 * the stopping thread; *position starts at 0, and false ends them. */
void fg_stop_only(bool (*next)(size_t *position, pid_t *id));

/* The stopped threads: *position starts at 0, and NULL ends them. */
const struct standstill *fg_next_stopped(size_t *position);

/* Has up to `count` of them look for a call for helpers. */
void fg_nudge_stopped(unsigned count);

/* A thread does not stop between these two, so it must not wait there. */
struct deferral {
    volatile bool active;
    volatile uint64_t ticket; /* of the stop that is waiting, or 0 */
};
extern FG_HIDDEN FG_THREAD_LOCAL struct deferral fg_deferral;
void fg_stop_belatedly(void);

FG_INLINE void defer_stops(void)
{
    fg_deferral.active = true;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
}

FG_INLINE void allow_stops(void)
{
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    fg_deferral.active = false;
    if (UNLIKELY(fg_deferral.ticket != 0))
        fg_stop_belatedly();
}

#endif
