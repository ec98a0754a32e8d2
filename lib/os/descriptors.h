/* Reading /proc in a process that has no descriptor to spare.  That is just
 * when a program collects, to have finalizers close its files. */
#ifndef FG_OS_DESCRIPTORS_H
#define FG_OS_DESCRIPTORS_H

#include "base/base.h"

#include <sys/types.h>

/* Runs `job`.  If that fails with EMFILE on the collector's stack, a stand-in
 * runs it again while the caller waits: a thread with the caller's thread-local
 * variables, and a table of descriptors of its own with room in it. */
bool fg_with_descriptors(bool (*job)(void *context), void *context);

/* Whether half of the descriptors seem to be taken, and `suspects` that may be
 * open for nothing would be a quarter.  The kernel gives out the lowest first.
 */
bool fg_descriptors_are_scarce(size_t suspects);

/* On a stand-in, the thread that is waiting for it.  Elsewhere, 0. */
pid_t fg_thread_stood_in_for(void);

#endif
