/* The calls that a stop would cut short, whether made by name or by number.
 * The kernel restarts the rest, or libc retries them: sem_wait, sigwait, the
 * mq_ calls, locks and conditions. */
#undef _FORTIFY_SOURCE

#include "interpose/waits.h"

#include "interpose/originals.h"

#include <errno.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <threads.h>
#include <unistd.h>

#define UNTIMED                                                                \
    {                                                                          \
        .timeout = NO_TIMEOUT                                                  \
    }
#define TIMED(form, at)                                                        \
    {                                                                          \
        .timeout = (form), .timeout_at = (at)                                  \
    }
#define MOVES(form, what, at, flags)                                           \
    {                                                                          \
        .timeout = (form), .payload = (what), .payload_at = (at),              \
        .flags_at = (flags)                                                    \
    }
#define RECEIVES(what, flags) MOVES(SOCKET_RECEIVE, what, 1, flags)
#define SENDS(what, flags) MOVES(SOCKET_SEND, what, 1, flags)

/* Functions that take the arguments of the system call of the same name. */
#define FUNCTIONS_AND_CALLS(X)                                                 \
    X(nanosleep, GIVES_INT, TIMED(TIMESPEC_AND_REMAINDER, 0))                  \
    X(epoll_pwait, GIVES_INT, TIMED(IN_MILLISECONDS, 3))                       \
    X(semop, GIVES_INT, UNTIMED)                                               \
    X(semtimedop, GIVES_INT, TIMED(TIMESPEC, 3))                               \
    X(msgrcv, GIVES_LONG, UNTIMED)                                             \
    X(msgsnd, GIVES_INT, UNTIMED)                                              \
    X(getrandom, GIVES_LONG, MOVES(NO_TIMEOUT, BYTES, 0, 0))                   \
    X(read, GIVES_LONG, RECEIVES(BYTES, 0))                                    \
    X(readv, GIVES_LONG, RECEIVES(IOVECS, 0))                                  \
    X(recvfrom, GIVES_LONG, RECEIVES(BYTES, 3))                                \
    X(recvmsg, GIVES_LONG, RECEIVES(MESSAGE, 2))                               \
    X(recvmmsg, GIVES_INT, RECEIVES(MESSAGES, 3))                              \
    X(accept, GIVES_INT, RECEIVES(NO_PAYLOAD, 0))                              \
    X(accept4, GIVES_INT, RECEIVES(NO_PAYLOAD, 0))                             \
    X(write, GIVES_LONG, SENDS(BYTES, 0))                                      \
    X(writev, GIVES_LONG, SENDS(IOVECS, 0))                                    \
    X(sendto, GIVES_LONG, SENDS(BYTES, 3))                                     \
    X(sendmsg, GIVES_LONG, SENDS(MESSAGE, 2))                                  \
    X(sendmmsg, GIVES_INT, SENDS(MESSAGES, 3))                                 \
    X(sendfile, GIVES_LONG, MOVES(SOCKET_SEND, FILE_BYTES, 2, 0))              \
    X(connect, GIVES_INT, TIMED(SOCKET_CONNECT, 0))

/* The same, except that newer processors have only the functions. */
#define OLD_FUNCTIONS_AND_CALLS(X)                                             \
    X(pause, GIVES_INT, UNTIMED)                                               \
    X(poll, GIVES_INT, TIMED(IN_MILLISECONDS, 2))                              \
    X(select, GIVES_INT, TIMED(UPDATED_TIMEVAL, 4))                            \
    X(epoll_wait, GIVES_INT, TIMED(IN_MILLISECONDS, 3))

#define FUNCTIONS(X)                                                           \
    X(usleep, GIVES_INT, TIMED(IN_MICROSECONDS, 0))                            \
    X(ppoll, GIVES_INT, TIMED(TIMESPEC, 2))                                    \
    X(pselect, GIVES_INT, TIMED(TIMESPEC, 4))                                  \
    X(sigsuspend, GIVES_INT, UNTIMED)                                          \
    X(__xpg_sigpause, GIVES_INT, UNTIMED)                                      \
    X(sigwaitinfo, GIVES_INT, UNTIMED)                                         \
    X(sigtimedwait, GIVES_INT, TIMED(TIMESPEC, 2))                             \
    X(sem_timedwait, GIVES_INT, UNTIMED)                                       \
    X(sem_clockwait, GIVES_INT, UNTIMED)                                       \
    X(aio_suspend, GIVES_INT, TIMED(TIMESPEC, 2))                              \
    X(aio_suspend64, GIVES_INT, TIMED(TIMESPEC, 2))                            \
    X(recv, GIVES_LONG, RECEIVES(BYTES, 3))                                    \
    X(send, GIVES_LONG, SENDS(BYTES, 3))                                       \
    X(sendfile64, GIVES_LONG, MOVES(SOCKET_SEND, FILE_BYTES, 2, 0))            \
    X(__poll_chk, GIVES_INT, TIMED(IN_MILLISECONDS, 2))                        \
    X(__ppoll_chk, GIVES_INT, TIMED(TIMESPEC, 2))                              \
    X(__read_chk, GIVES_LONG, RECEIVES(BYTES, 0))                              \
    X(__recv_chk, GIVES_LONG, RECEIVES(BYTES, 4))                              \
    X(__recvfrom_chk, GIVES_LONG, RECEIVES(BYTES, 4))

#define CALLS(X)                                                               \
    X(ppoll, GIVES_LONG, TIMED(UPDATED_TIMESPEC, 2))                           \
    X(pselect6, GIVES_LONG, TIMED(UPDATED_TIMESPEC, 4))                        \
    X(epoll_pwait2, GIVES_LONG, TIMED(TIMESPEC, 3))                            \
    X(rt_sigsuspend, GIVES_LONG, UNTIMED)                                      \
    X(rt_sigtimedwait, GIVES_LONG, TIMED(TIMESPEC, 2))                         \
    X(io_getevents, GIVES_LONG, TIMED(TIMESPEC, 4))                            \
    X(io_pgetevents, GIVES_LONG, TIMED(TIMESPEC, 4))

#define DEFINE_WRAPPER(name, result_form, ...)                                 \
    FG_EXPORT long wrap_##name(long, long, long, long, long,                   \
                               long) __asm__(#name);                           \
    long wrap_##name(long a, long b, long c, long d, long e, long f)           \
    {                                                                          \
        return wait_in(ORIGINAL_ENTRY(name), result_form,                      \
                       (struct wait_kind)__VA_ARGS__,                          \
                       (const long[]){a, b, c, d, e, f});                      \
    }

static FG_NOINLINE long wait_in(const struct original *original,
                                enum result_form result, struct wait_kind kind,
                                const long a[WAIT_ARGUMENTS])
{
    return fg_outlast_stops(
        &(struct wait){.call = original_function(original),
                       .arguments = {a[0], a[1], a[2], a[3], a[4], a[5]},
                       .kind = kind,
                       .result = result,
                       .file = (int)a[0],
                       .clock = CLOCK_MONOTONIC});
}

FUNCTIONS_AND_CALLS(DEFINE_WRAPPER)
OLD_FUNCTIONS_AND_CALLS(DEFINE_WRAPPER)
FUNCTIONS(DEFINE_WRAPPER)
#if __GLIBC_PREREQ(2, 35)
DEFINE_WRAPPER(epoll_pwait2, GIVES_INT, TIMED(TIMESPEC, 3))
#endif

/* Setting the date does not change a relative sleep on CLOCK_REALTIME. */
static void describe_clock_sleep(struct wait *wait)
{
    clockid_t clock = (clockid_t)wait->arguments[0];
    wait->clock = clock == CLOCK_REALTIME ? CLOCK_MONOTONIC : clock;
    if ((wait->arguments[1] & TIMER_ABSTIME) == 0)
        wait->kind = (struct wait_kind)TIMED(TIMESPEC_AND_REMAINDER, 2);
}

FG_EXPORT int clock_nanosleep(clockid_t clock, int flags,
                              const struct timespec *time,
                              struct timespec *remainder)
{
    struct wait wait = {
        .call = original_function(ORIGINAL_ENTRY(clock_nanosleep)),
        .arguments = {clock, flags, (long)time, (long)remainder},
        .result = GIVES_ERROR_NUMBER};
    describe_clock_sleep(&wait);
    return (int)fg_outlast_stops(&wait);
}

FG_EXPORT unsigned sleep(unsigned seconds)
{
    struct timespec time = {seconds, 0};
    return nanosleep(&time, &time) == 0 ? 0 : (unsigned)time.tv_sec;
}

FG_EXPORT int thrd_sleep(const struct timespec *duration,
                         struct timespec *remainder)
{
    int error = clock_nanosleep(CLOCK_REALTIME, 0, duration, remainder);
    if (error == 0)
        return 0;
    return error == EINTR ? -1 : -2;
}

/* The kernel restarts one that has no timeout. */
static bool describe_futex(struct wait *wait)
{
    int operation = (int)wait->arguments[1] & FUTEX_CMD_MASK;
    if (operation == FUTEX_WAIT)
        wait->kind = (struct wait_kind)TIMED(TIMESPEC, 3);
    return (operation == FUTEX_WAIT || operation == FUTEX_WAIT_BITSET) &&
           wait->arguments[3] != 0;
}

#define DESCRIBE_CALL(name, result_form, ...)                                  \
    case SYS_##name:                                                           \
        wait->kind = (struct wait_kind)__VA_ARGS__;                            \
        return true;

bool fg_describe_system_call(struct wait *wait)
{
    wait->file = (int)wait->arguments[0];
    wait->clock = CLOCK_MONOTONIC;
    switch (wait->number) {
        FUNCTIONS_AND_CALLS(DESCRIBE_CALL) /* NOLINT(bugprone-branch-clone) */
        CALLS(DESCRIBE_CALL)               /* NOLINT(bugprone-branch-clone) */
#ifdef SYS_poll
        OLD_FUNCTIONS_AND_CALLS(DESCRIBE_CALL)
#endif
    case SYS_clock_nanosleep:
        describe_clock_sleep(wait);
        return true;
    case SYS_futex:
        return describe_futex(wait);
    default:
        return false;
    }
}
