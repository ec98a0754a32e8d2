#include "os/lock.h"

#include "os/cpu.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <time.h>

enum { UNLOCKED, LOCKED, CONTENDED };

/* Most waits are shorter than the way into the kernel and back. */
enum { SPINS = 400 };

uint64_t fg_now(void)
{
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

static void futex(const uint32_t *word, int operation, uint32_t value,
                  const struct timespec *timeout)
{
    fg_system_call((long)word, operation, value, (long)timeout, 0, 0,
                   SYS_futex);
}

static bool changes_at_once(const uint32_t *word, uint32_t value)
{
    for (int i = 0; i < SPINS; i++) {
        if (__atomic_load_n(word, __ATOMIC_ACQUIRE) != value)
            return true;
        cpu_relax();
    }
    return false;
}

bool fg_spin_for_change(const uint32_t *word, uint32_t value, uint64_t timeout)
{
    uint64_t deadline = fg_now() + timeout;
    while (!changes_at_once(word, value))
        if (fg_now() > deadline)
            return false;
    return true;
}

void fg_await_change(const uint32_t *word, uint32_t value, uint64_t timeout)
{
    if (changes_at_once(word, value))
        return;
    struct timespec limit = {(time_t)(timeout / SECOND),
                             (long)(timeout % SECOND)};
    futex(word, FUTEX_WAIT_PRIVATE, value, timeout == FOREVER ? NULL : &limit);
}

void fg_wake(const uint32_t *word, int waiters)
{
    futex(word, FUTEX_WAKE_PRIVATE, (uint32_t)waiters, NULL);
}

void fg_sleep(uint64_t time)
{
    fg_await_change(&(uint32_t){0}, 0, time);
}

static bool try_acquire(struct lock *lock)
{
    uint32_t expected = UNLOCKED;
    return __atomic_load_n(&lock->state, __ATOMIC_RELAXED) == UNLOCKED &&
           __atomic_compare_exchange_n(&lock->state, &expected, LOCKED, false,
                                       __ATOMIC_ACQUIRE, __ATOMIC_RELAXED);
}

void fg_acquire(struct lock *lock)
{
    if (__libc_single_threaded && lock->state == UNLOCKED) {
        lock->state = LOCKED;
        return;
    }
    for (int i = 0; i < SPINS; i++) {
        if (try_acquire(lock))
            return;
        cpu_relax();
    }
    while (__atomic_exchange_n(&lock->state, CONTENDED, __ATOMIC_ACQUIRE) !=
           UNLOCKED)
        futex(&lock->state, FUTEX_WAIT_PRIVATE, CONTENDED, NULL);
}

void fg_release(struct lock *lock)
{
    if (__libc_single_threaded)
        lock->state = UNLOCKED;
    else if (__atomic_exchange_n(&lock->state, UNLOCKED, __ATOMIC_RELEASE) ==
             CONTENDED)
        fg_wake(&lock->state, 1);
}
