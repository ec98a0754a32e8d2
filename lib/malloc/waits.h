/* A flip stops other threads with a signal, and the kernel never restarts some
 * calls after a handler: signal(7) lists them.  A program that knows of no
 * signal does not expect that, so waits-*.c wrap those calls and go on waiting
 * for the time that is left.
 *
 * A wrapper holds no lock and no resource, so it is as safe in a handler, and
 * under cancellation or longjmp, as the call that it wraps. */
#ifndef FG_MALLOC_WAITS_H
#define FG_MALLOC_WAITS_H

/* This header comes first: libc's must not define inline what is wrapped. */
#undef _FORTIFY_SOURCE

#include "base/base.h"

#include <aio.h>
#include <poll.h>
#include <semaphore.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/msg.h>
#include <sys/select.h>
#include <sys/sem.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

typedef void handler_fn(void);
int __register_atfork(handler_fn *before, handler_fn *in_parent,
                      handler_fn *in_child, void *module);

/* clang-format off */
#if __GLIBC_PREREQ(2, 35)
#define NEWER_ORIGINALS(X) X(epoll_pwait2)
#else
#define NEWER_ORIGINALS(X)
#endif

#define ORIGINALS(X)                                                           \
    X(clock_nanosleep)                                                         \
    X(poll) X(ppoll) X(select) X(pselect) X(epoll_wait) X(epoll_pwait)         \
    X(pause) X(sigsuspend) X(sigtimedwait)                                     \
    X(sem_timedwait) X(sem_clockwait) X(aio_suspend)                           \
    X(msgrcv) X(msgsnd) X(semop) X(semtimedop)                                 \
    X(read) X(readv) X(recv) X(recvfrom) X(recvmsg) X(recvmmsg)                \
    X(write) X(writev) X(send) X(sendto) X(sendmsg) X(sendmmsg)                \
    X(accept) X(accept4) X(connect) X(__register_atfork) NEWER_ORIGINALS(X)
/* clang-format on */

/* The definitions that the wrappers hide: libc's, or another preload's. */
struct originals {
#define DECLARE_ORIGINAL(name) __typeof__(name) *(name);
    ORIGINALS(DECLARE_ORIGINAL)
};
const struct originals *fg_originals(void);
#define ORIGINAL(name) (fg_originals()->name)

/* One call of a wrapper, which may take several of the original. */
struct wait {
    int errno_before;
    bool resumed;
    clockid_t clock;
    struct timespec start;
    struct timespec left;
};

/* The first is for a wait without a timeout, or with an absolute one. */
struct wait fg_begin_wait(void);
struct wait fg_begin_timed_wait(clockid_t clock);

/* Whether a stop, and no signal of the program's, made the original return
 * `result`: an EINTR, or a count short of what was asked. */
bool fg_ended_by_stop(struct wait *wait, long result);

/* Evaluates `call` until it ends for a reason of the program's own. */
#define OUTLAST_STOPS(wait, call)                                              \
    __extension__({                                                            \
        __typeof__(call) outcome;                                              \
        do                                                                     \
            outcome = (call);                                                  \
        while (outcome == -1 && fg_ended_by_stop(wait, outcome));              \
        outcome;                                                               \
    })

/* What to pass for a relative timeout.  The first time it is the timeout
 * itself, unread, so that a bad one fails as it would have. */
const struct timespec *fg_time_left(struct wait *wait,
                                    const struct timespec *timeout);
int fg_milliseconds_left(struct wait *wait, int timeout);

/* Where libc's fortified entry points end when a buffer is too small. */
_Noreturn void __chk_fail(void);

#endif
