/* The signal that stops a thread.  It is the one by which glibc spreads setuid
 * to all threads: a program can neither mask, await nor reset it. */
#ifndef FG_OS_SIGNAL_H
#define FG_OS_SIGNAL_H

#include "base/base.h"

#include <sys/types.h>

/* Has `stop` run, with all signals blocked, in a thread that gets a ticket.
 * It has to be repeated, since glibc installs its own handler late. */
bool fg_catch_tickets(void (*stop)(uint64_t ticket));

/* False, and errno, if it was not sent. */
bool fg_send_ticket(pid_t thread, uint64_t ticket);

#endif
