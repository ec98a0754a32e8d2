#include "interpose/timeout.h"

#include "os/lock.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>

/* A timeout of centuries is as good as none. */
static uint64_t nanoseconds(time_t seconds, uint64_t fraction)
{
    return min_size((uint64_t)seconds, FOREVER / 2 / SECOND) * SECOND +
           fraction;
}

static uint64_t from_timespec(const struct timespec *time)
{
    return nanoseconds(time->tv_sec, (uint64_t)time->tv_nsec);
}

static uint64_t from_timeval(const struct timeval *time)
{
    return nanoseconds(time->tv_sec, (uint64_t)time->tv_usec * MICROSECOND);
}

static struct timespec to_timespec(uint64_t time)
{
    return (struct timespec){(time_t)(time / SECOND), (long)(time % SECOND)};
}

/* Rounded up, since a wait must not end early. */
static long in_units(uint64_t time, uint64_t unit)
{
    return (long)((time + unit - 1) / unit);
}

static uint64_t read_clock(clockid_t clock)
{
    struct timespec now = {0, 0};
    clock_gettime(clock, &now);
    return from_timespec(&now);
}

/* By the clock: the kernel's remainder leaves out the stop itself. */
static uint64_t time_left(const struct wait *wait)
{
    return excess(wait->duration, read_clock(wait->clock) - wait->start);
}

static bool is_of_socket(enum timeout_form form)
{
    return form == SOCKET_RECEIVE || form == SOCKET_SEND ||
           form == SOCKET_CONNECT;
}

/* A timeout that the call leaves alone is not read until the kernel has taken
 * it, so that a bad address fails as it would have. */
void fg_start_timeout(struct wait *wait)
{
    long timeout = wait->arguments[wait->kind.timeout_at];
    enum timeout_form form = wait->kind.timeout;
    if ((timeout == 0 && !is_of_socket(form)) ||
        (form == IN_MILLISECONDS && (int)timeout <= 0))
        form = wait->kind.timeout = NO_TIMEOUT;
    if (form == UPDATED_TIMESPEC)
        wait->duration = from_timespec((const struct timespec *)timeout);
    else if (form == UPDATED_TIMEVAL)
        wait->duration = from_timeval((const struct timeval *)timeout);
    if (form != NO_TIMEOUT)
        wait->start = read_clock(wait->clock);
}

int fg_socket_option(int file, int name)
{
    int value = -1;
    socklen_t size = sizeof value;
    getsockopt(file, SOL_SOCKET, name, &value, &size);
    return value;
}

/* Made again, the call would start its timeout afresh and never reach it.  So
 * what is left is spent here.  What came during a long stop still counts. */
static long await_socket(struct wait *wait)
{
    bool receives = wait->kind.timeout == SOCKET_RECEIVE;
    struct timeval limit = {0, 0};
    socklen_t size = sizeof limit;
    getsockopt(wait->file, SOL_SOCKET, receives ? SO_RCVTIMEO : SO_SNDTIMEO,
               &limit, &size);
    wait->duration = from_timeval(&limit);
    if (wait->duration == 0)
        return 0;

    uint64_t left = time_left(wait);
    struct timespec timeout = to_timespec(left);
    struct pollfd file = {wait->file, receives ? POLLIN : POLLOUT, 0};
    int ready = wait->is_overdue ? 0 : ppoll(&file, 1, &timeout, NULL);
    wait->is_overdue = left == 0;
    if (ready != 0)
        return ready > 0 ? 0 : -errno;
    return wait->kind.timeout == SOCKET_CONNECT &&
                   fg_socket_option(wait->file, SO_DOMAIN) != AF_UNIX
               ? -EINPROGRESS
               : -EAGAIN;
}

static void shorten_timespec(struct wait *wait, long *timeout)
{
    if (*timeout != (long)&wait->left)
        wait->duration = from_timespec((const struct timespec *)*timeout);
    wait->left = to_timespec(time_left(wait));
    *timeout = (long)&wait->left;
}

static void shorten_count(struct wait *wait, long *timeout, uint64_t unit)
{
    if (wait->duration == 0)
        wait->duration = (uint32_t)*timeout * unit;
    *timeout = in_units(time_left(wait), unit);
}

static void shorten_timeval(const struct wait *wait, struct timeval *timeout)
{
    const long per_second = SECOND / MICROSECOND;
    long left = in_units(time_left(wait), MICROSECOND);
    *timeout = (struct timeval){left / per_second, left % per_second};
}

long fg_shorten_timeout(struct wait *wait)
{
    long *timeout = &wait->arguments[wait->kind.timeout_at];
    switch (wait->kind.timeout) {
    case NO_TIMEOUT:
        break;
    case IN_MILLISECONDS:
        shorten_count(wait, timeout, MILLISECOND);
        break;
    case IN_MICROSECONDS:
        shorten_count(wait, timeout, MICROSECOND);
        break;
    case TIMESPEC:
    case TIMESPEC_AND_REMAINDER:
        shorten_timespec(wait, timeout);
        break;
    case UPDATED_TIMESPEC:
        *(struct timespec *)*timeout = to_timespec(time_left(wait));
        break;
    case UPDATED_TIMEVAL:
        shorten_timeval(wait, (struct timeval *)*timeout);
        break;
    case SOCKET_RECEIVE:
    case SOCKET_SEND:
    case SOCKET_CONNECT:
        return await_socket(wait);
    }
    return 0;
}
