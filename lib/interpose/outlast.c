/* Within this file a result is the kernel's: a count, or minus an error. */
#include "interpose/outlast.h"

#include "interpose/timeout.h"
#include "interpose/transfer.h"

#include <errno.h>
#include <sys/single_threaded.h>

static long call(const struct wait *wait)
{
    const long *a = wait->arguments;
    return wait->call(a[0], a[1], a[2], a[3], a[4], a[5], wait->number);
}

static bool program_has_signalled(const struct wait *wait)
{
    return fg_interruptions.by_program != wait->seen.by_program;
}

static long attempt(struct wait *wait)
{
    wait->seen.by_stops = fg_interruptions.by_stops;
    long result = call(wait);
    wait->was_stopped = fg_interruptions.by_stops != wait->seen.by_stops &&
                        !program_has_signalled(wait);
    if (wait->result != GIVES_LONG)
        result = (int)result;
    if (wait->result == GIVES_ERROR_NUMBER)
        return -result;
    return result == -1 ? -errno : result;
}

/* Linux lets a second connect wait for the first. */
static long result_of_repeat(const struct wait *wait, long result)
{
    return wait->kind.timeout == SOCKET_CONNECT && result == -EALREADY
               ? -EINPROGRESS
               : result;
}

/* Makes the call until it moves something, or ends for a reason of its own. */
static long persist(struct wait *wait)
{
    long result = attempt(wait);
    while (result == -EINTR && wait->was_stopped) {
        result = fg_shorten_timeout(wait);
        if (result != 0)
            return result;
        if (program_has_signalled(wait))
            return -EINTR;
        result = result_of_repeat(wait, attempt(wait));
    }
    return result;
}

/* The total hides a later error, as the kernel's does.  A send's timeout is for
 * making no progress. */
static FG_NOINLINE long finish_transfer(struct wait *wait, long moved)
{
    struct transfer transfer = {0};
    long total = 0;
    do {
        total += moved;
        if (wait->kind.timeout == SOCKET_SEND)
            fg_start_timeout(wait);
        wait->is_overdue = false;
    } while (fg_advance_transfer(wait, &transfer, (size_t)moved) &&
             !program_has_signalled(wait) && (moved = persist(wait)) > 0);
    return total;
}

/* The remainder is often the request itself, and a stop must not change it. */
static FG_NOINLINE long sleep_through(struct wait *wait)
{
    long *argument = &wait->arguments[wait->kind.timeout_at + 1];
    struct timespec *remainder = (struct timespec *)*argument;
    struct timespec unslept = {0, 0};
    *argument = (long)&unslept;
    long result = persist(wait);
    if (result == -EINTR && remainder != NULL)
        *remainder = unslept;
    *argument = (long)remainder;
    return result;
}

long fg_outlast_stops(struct wait *wait)
{
    if (__libc_single_threaded) /* nothing can stop it */
        return call(wait);
    int saved = errno;
    wait->seen.by_program = fg_interruptions.by_program;
    fg_start_timeout(wait);
    long result = wait->kind.timeout == TIMESPEC_AND_REMAINDER
                      ? sleep_through(wait)
                      : persist(wait);
    if (result > 0 && wait->was_stopped)
        result = finish_transfer(wait, result);
    if (wait->result == GIVES_ERROR_NUMBER) {
        errno = saved;
        return -result;
    }
    errno = result < 0 ? (int)-result : saved;
    return result < 0 ? -1 : result;
}
