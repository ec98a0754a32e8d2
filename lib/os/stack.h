/* The program's stacks, and the collector's own. */
#ifndef FG_OS_STACK_H
#define FG_OS_STACK_H

#include "base/base.h"

#include <signal.h>

/* Where a thread stands still.  Its registers are on its stack. */
struct standstill {
    char *left_at;
    char *descriptor;   /* pthread_self */
    char *signal_stack; /* its start, or NULL */
    bool on_signal_stack;
};

/* Describes the calling thread.  It is safe in a handler. */
struct standstill fg_stand_still(char *left_at);

/* Splits the thread's own stack at `left_at`.  False if the thread is running
 * on some other stack, so that nothing is known to be dead.  The dead part of
 * the main stack has a NULL start: it begins where its mapping does. */
bool fg_split_stack(const struct standstill *thread, struct range *dead,
                    struct range *live);

/* Whether the thread may be in qsort, which keeps elements in libc's heap. */
bool fg_may_be_sorting(struct range live);

/* A thread's copy of the caller's initial-exec `variable`. */
void *fg_thread_local(const struct standstill *thread, const void *variable);

/* Maps the collector's stack, which one thread at a time may use. */
bool fg_map_own_stack(void);

/* Calls `function` on that stack, with signals blocked and errno kept.  The
 * caller's stack may be tiny, and the collector must leave no addresses on it.
 */
void fg_run_aside(void (*function)(void *argument, char *left_at),
                  void *argument);
bool fg_is_running_aside(void);

#endif
