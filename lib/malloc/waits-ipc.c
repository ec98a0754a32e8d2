/* Semaphores, message queues and asynchronous I/O.  The kernel restarts
 * sem_wait and the mq_ calls, and libc retries its locks and conditions. */
#include "malloc/waits.h"

FG_EXPORT int sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    struct wait wait = fg_begin_wait();
    return OUTLAST_STOPS(&wait, ORIGINAL(sem_timedwait)(semaphore, deadline));
}

FG_EXPORT int sem_clockwait(sem_t *semaphore, clockid_t clock,
                            const struct timespec *deadline)
{
    struct wait wait = fg_begin_wait();
    return OUTLAST_STOPS(&wait,
                         ORIGINAL(sem_clockwait)(semaphore, clock, deadline));
}

FG_EXPORT int semop(int set, struct sembuf *operations, size_t count)
{
    struct wait wait = fg_begin_wait();
    return OUTLAST_STOPS(&wait, ORIGINAL(semop)(set, operations, count));
}

FG_EXPORT int semtimedop(int set, struct sembuf *operations, size_t count,
                         const struct timespec *timeout)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(&wait,
                         ORIGINAL(semtimedop)(set, operations, count,
                                              fg_time_left(&wait, timeout)));
}

FG_EXPORT ssize_t msgrcv(int queue, void *message, size_t size, long type,
                         int flags)
{
    struct wait wait = fg_begin_wait();
    return OUTLAST_STOPS(&wait,
                         ORIGINAL(msgrcv)(queue, message, size, type, flags));
}

FG_EXPORT int msgsnd(int queue, const void *message, size_t size, int flags)
{
    struct wait wait = fg_begin_wait();
    return OUTLAST_STOPS(&wait, ORIGINAL(msgsnd)(queue, message, size, flags));
}

FG_EXPORT int aio_suspend(const struct aiocb *const requests[], int count,
                          const struct timespec *timeout)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait,
        ORIGINAL(aio_suspend)(requests, count, fg_time_left(&wait, timeout)));
}

/* With 64-bit offsets the two kinds of request are one. */
FG_EXPORT int aio_suspend64(const struct aiocb64 *const requests[], int count,
                            const struct timespec *timeout)
{
    return aio_suspend((const struct aiocb *const *)requests, count, timeout);
}
