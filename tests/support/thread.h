/* Threads and semaphores whose every failure ends the program. */
#ifndef TESTS_THREAD_H
#define TESTS_THREAD_H

#include "require.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>

static inline pthread_t spawn(void *(*run)(void *), void *argument)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, run, argument) == 0);
    return thread;
}

static inline void *join(pthread_t thread)
{
    void *result = NULL;
    REQUIRE(pthread_join(thread, &result) == 0);
    return result;
}

/* In glibc a static sem_t that is all zeros is a semaphore at 0. */
static inline void await_post(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0)
        REQUIRE(errno == EINTR);
}

#endif
