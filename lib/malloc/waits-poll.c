/* Waiting for any of several files.  A call that ends in EINTR has changed
 * none of the events or sets that it was asked about. */
#include "malloc/waits.h"

enum { US_PER_SECOND = 1000000, NS_PER_US = 1000 };

int __poll_chk(struct pollfd *files, nfds_t count, int timeout, size_t room);
int __ppoll_chk(struct pollfd *files, nfds_t count,
                const struct timespec *timeout, const sigset_t *mask,
                size_t room);

FG_EXPORT int poll(struct pollfd *files, nfds_t count, int timeout)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait,
        ORIGINAL(poll)(files, count, fg_milliseconds_left(&wait, timeout)));
}

FG_EXPORT int ppoll(struct pollfd *files, nfds_t count,
                    const struct timespec *timeout, const sigset_t *mask)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait,
        ORIGINAL(ppoll)(files, count, fg_time_left(&wait, timeout), mask));
}

FG_EXPORT int __poll_chk(struct pollfd *files, nfds_t count, int timeout,
                         size_t room)
{
    if (count > room / sizeof *files)
        __chk_fail();
    return poll(files, count, timeout);
}

FG_EXPORT int __ppoll_chk(struct pollfd *files, nfds_t count,
                          const struct timespec *timeout, const sigset_t *mask,
                          size_t room)
{
    if (count > room / sizeof *files)
        __chk_fail();
    return ppoll(files, count, timeout, mask);
}

/* select writes what is left into its timeout, but the pause comes later. */
static struct timeval *rewind_timeout(struct wait *wait, struct timeval whole,
                                      struct timeval *timeout)
{
    struct timespec limit = {0, whole.tv_usec % US_PER_SECOND * NS_PER_US};
    if (!wait->resumed || timeout == NULL ||
        __builtin_add_overflow(whole.tv_sec, whole.tv_usec / US_PER_SECOND,
                               &limit.tv_sec))
        return timeout;
    struct timespec left = *fg_time_left(wait, &limit);
    *timeout = (struct timeval){left.tv_sec,
                                (left.tv_nsec + NS_PER_US - 1) / NS_PER_US};
    return timeout;
}

FG_EXPORT int select(int count, fd_set *readable, fd_set *writable,
                     fd_set *exceptional, struct timeval *timeout)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    struct timeval whole = timeout != NULL ? *timeout : (struct timeval){0, 0};
    return OUTLAST_STOPS(
        &wait, ORIGINAL(select)(count, readable, writable, exceptional,
                                rewind_timeout(&wait, whole, timeout)));
}

FG_EXPORT int pselect(int count, fd_set *readable, fd_set *writable,
                      fd_set *exceptional, const struct timespec *timeout,
                      const sigset_t *mask)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait, ORIGINAL(pselect)(count, readable, writable, exceptional,
                                 fg_time_left(&wait, timeout), mask));
}

FG_EXPORT int epoll_wait(int epoll, struct epoll_event *events, int room,
                         int timeout)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait, ORIGINAL(epoll_wait)(epoll, events, room,
                                    fg_milliseconds_left(&wait, timeout)));
}

FG_EXPORT int epoll_pwait(int epoll, struct epoll_event *events, int room,
                          int timeout, const sigset_t *mask)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait,
        ORIGINAL(epoll_pwait)(epoll, events, room,
                              fg_milliseconds_left(&wait, timeout), mask));
}

#if __GLIBC_PREREQ(2, 35)
FG_EXPORT int epoll_pwait2(int epoll, struct epoll_event *events, int room,
                           const struct timespec *timeout, const sigset_t *mask)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait, ORIGINAL(epoll_pwait2)(epoll, events, room,
                                      fg_time_left(&wait, timeout), mask));
}
#endif
