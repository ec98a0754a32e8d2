/* A lock for the threads that mark.  It is held for moments, and unlike struct
 * lock it does not ask libc whether there are threads: libc does not know
 * these.
 */
#ifndef FG_OS_SPIN_H
#define FG_OS_SPIN_H

#include "base/base.h"

/* A zeroed lock is free. */
struct spin_lock {
    bool is_held;
};

/* Returns when the lock has been seen free. */
void fg_await_spin_lock(const struct spin_lock *lock);

FG_INLINE void spin_lock(struct spin_lock *lock)
{
    while (__atomic_exchange_n(&lock->is_held, true, __ATOMIC_ACQUIRE))
        fg_await_spin_lock(lock);
}

FG_INLINE void spin_unlock(struct spin_lock *lock)
{
    __atomic_store_n(&lock->is_held, false, __ATOMIC_RELEASE);
}

#endif
