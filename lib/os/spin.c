#include "os/spin.h"

#include "os/cpu.h"

#include <sched.h>

/* A holder that takes longer has lost its processor, perhaps to the waiter. */
enum { SPINS = 1000 };

void fg_await_spin_lock(const struct spin_lock *lock)
{
    for (unsigned i = 1; __atomic_load_n(&lock->is_held, __ATOMIC_RELAXED); i++)
        if (i % SPINS == 0)
            sched_yield();
        else
            cpu_relax();
}
