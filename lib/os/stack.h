/* The program's stacks, and the collector's own. */
#ifndef FG_OS_STACK_H
#define FG_OS_STACK_H

#include "base/base.h"

#include <signal.h>

/* Where a thread stands still. */
struct standstill {
    pid_t id;               /* 0 for the calling thread */
    char *left_at;          /* its stack is live from here up */
    struct range registers; /* empty if they are on the live stack */
    char *descriptor;       /* pthread_self */
    struct range signal_stack;
};

/* Describes the calling thread, which has pushed its registers. */
struct standstill fg_stand_still(char *left_at);

/* Describes the calling thread as a signal found it. */
void fg_stand_interrupted(struct standstill *thread, const ucontext_t *context);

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
