/* The signal that stops a thread.  It is the one by which glibc spreads setuid
 * to all threads: a program can neither mask, await nor reset it. */
#ifndef FG_OS_SIGNAL_H
#define FG_OS_SIGNAL_H

#include "base/base.h"

#include <sys/types.h>
#include <ucontext.h>

/* Has `stop` run in a thread that gets a ticket, with all signals blocked, and
 * on its signal stack if it has one.  There may be very little stack to spare.
 * This has to be repeated, since glibc installs its own handler late. */
typedef void stop_fn(uint64_t ticket, const ucontext_t *context);
bool fg_catch_tickets(stop_fn *stop);

/* False, and errno, if it was not sent. */
bool fg_send_ticket(pid_t thread, uint64_t ticket);

/* Whether the thread has the signal blocked, as it has while in the handler. */
bool fg_blocks_tickets(pid_t thread);

/* How often the calling thread has been interrupted.  A system call was cut
 * short by a stop alone if only the first count changed meanwhile. */
struct interruptions {
    uint32_t by_stops;
    uint32_t by_program;
};
extern FG_HIDDEN FG_THREAD_LOCAL volatile struct interruptions fg_interruptions;

/* Counts a handler of the program's that is about to run.  `context` is NULL if
 * the kernel gave none. */
void fg_note_programs_signal(int number, ucontext_t *context);

#endif
