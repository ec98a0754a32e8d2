/* Waiting and time.  Nothing here allocates, changes errno or is a point of
 * cancellation. */
#ifndef FG_OS_LOCK_H
#define FG_OS_LOCK_H

#include "base/base.h"

#include <sys/single_threaded.h>

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define FOREVER UINT64_MAX

/* Monotonic, in nanoseconds. */
uint64_t fg_now(void);

/* Waits while *word is `value`, for about `timeout` at most.  It may also
 * return early, for no reason. */
void fg_await_change(const uint32_t *word, uint32_t value, uint64_t timeout);
void fg_wake(const uint32_t *word, int waiters);
void fg_sleep(uint64_t time);

/* Waits without sleeping, for a change that is due soon.  False if none came.
 */
bool fg_spin_for_change(const uint32_t *word, uint32_t value, uint64_t timeout);

/* A zeroed lock is free. */
struct lock {
    uint32_t state;
};
void fg_acquire(struct lock *lock);
void fg_release(struct lock *lock);

/* An atomic instruction waits for every earlier store, so it is a last resort.
 */
FG_INLINE void set_shared_bit(uint64_t *word, uint64_t bit)
{
    if (__libc_single_threaded)
        *word |= bit;
    else if ((__atomic_load_n(word, __ATOMIC_RELAXED) & bit) == 0)
        __atomic_fetch_or(word, bit, __ATOMIC_RELAXED);
}

#endif
