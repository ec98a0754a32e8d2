/* Threads of the library's own, which last for part of one flip.  So fork, exit
 * and the program's signals never meet one, and libc does not hear of them.
 *
 * A worker has no thread-local storage of its own, and must use none.  Only
 * the thread that flips may call these. */
#ifndef FG_OS_WORKER_H
#define FG_OS_WORKER_H

#include "base/base.h"

#include <sys/types.h>

struct worker {
    pid_t id;
    pid_t running; /* the kernel zeroes it when the stack is free */
};

/* How many processors the calling thread may run on. */
unsigned fg_processors(void);

/* Runs `function` on stack `number`.  False if the system refuses. */
bool fg_start_worker(struct worker *worker, unsigned number,
                     int (*function)(void *argument), void *argument);

/* Returns when the process no longer has that thread. */
void fg_join_worker(struct worker *worker);

#endif
