/* What the threads of a scenario do.  It all keeps the promises of gc_init. */
#ifndef TESTS_WORLD_WORK_H
#define TESTS_WORLD_WORK_H

#include "scenarios.h"
#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/thread.h"

#include <unistd.h>

/* Builds a tree among garbage and checks it.  Returns its argument. */
void *work_briefly(void *result);

/* The same, with the tree kept until two flips have gone by.  It causes them
 * itself, if nobody else does. */
void *work_through_flips(void *result);

/* Causes full and minor flips in turn, and lets the others run in between. */
void flip_repeatedly(unsigned count);

/* A thread that works and flips until it is stopped, which waits for `least`
 * flips since the start. */
void start_flipping(void);
void stop_flipping(unsigned least);

/* Whether `count` flips have gone by since start_flipping. */
bool has_flipped(unsigned count);

/* Runs `run` on some threads at once, and joins them. */
void run_on_threads(void *(*run)(void *), size_t count);

/* Waits for a child, which must exit with 0. */
void await_success(pid_t child);

#endif
