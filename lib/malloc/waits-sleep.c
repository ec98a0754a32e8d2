/* Sleeps.  libc builds all of them on clock_nanosleep, by calls that cannot be
 * interposed, so each has to be built on it again. */
#include "malloc/waits.h"

#include <errno.h>
#include <threads.h>

enum { US_PER_SECOND = 1000000, NS_PER_US = 1000 };

/* Turns an error number into -1 and errno. */
static int as_status(int error)
{
    if (error == 0)
        return 0;
    errno = error;
    return -1;
}

static int sleep_until(clockid_t clock, int flags, const struct timespec *time)
{
    struct wait wait = fg_begin_wait();
    int status = OUTLAST_STOPS(
        &wait, as_status(ORIGINAL(clock_nanosleep)(clock, flags, time, NULL)));
    int error = status == 0 ? 0 : errno;
    errno = wait.errno_before;
    return error;
}

/* `remaining` may be `duration` itself, so it is written only at the end.
 * Setting the date does not change a relative sleep on CLOCK_REALTIME. */
static int sleep_for(clockid_t clock, int flags,
                     const struct timespec *duration,
                     struct timespec *remaining)
{
    struct wait wait =
        fg_begin_timed_wait(clock == CLOCK_REALTIME ? CLOCK_MONOTONIC : clock);
    struct timespec unslept = {0, 0};
    int status = OUTLAST_STOPS(
        &wait, as_status(ORIGINAL(clock_nanosleep)(
                   clock, flags, fg_time_left(&wait, duration), &unslept)));
    int error = status == 0 ? 0 : errno;
    if (error == EINTR && remaining != NULL)
        *remaining = unslept;
    errno = wait.errno_before;
    return error;
}

FG_EXPORT int clock_nanosleep(clockid_t clock, int flags,
                              const struct timespec *time,
                              struct timespec *remaining)
{
    if ((flags & TIMER_ABSTIME) != 0)
        return sleep_until(clock, flags, time);
    return sleep_for(clock, flags, time, remaining);
}

FG_EXPORT int nanosleep(const struct timespec *duration,
                        struct timespec *remaining)
{
    return as_status(sleep_for(CLOCK_REALTIME, 0, duration, remaining));
}

FG_EXPORT int usleep(useconds_t microseconds)
{
    struct timespec duration = {microseconds / US_PER_SECOND,
                                (long)(microseconds % US_PER_SECOND) *
                                    NS_PER_US};
    return as_status(sleep_for(CLOCK_REALTIME, 0, &duration, NULL));
}

FG_EXPORT unsigned sleep(unsigned seconds)
{
    struct timespec time = {seconds, 0};
    if (as_status(sleep_for(CLOCK_REALTIME, 0, &time, &time)) == 0)
        return 0;
    return (unsigned)time.tv_sec;
}

FG_EXPORT int thrd_sleep(const struct timespec *duration,
                         struct timespec *remaining)
{
    int error = sleep_for(CLOCK_REALTIME, 0, duration, remaining);
    if (error == 0)
        return 0;
    return error == EINTR ? -1 : -2;
}
