#include "os/fork.h"

#include "os/lock.h"

#include <pthread.h>

/* glibc exports these, but has no header for them. */
FG_EXPORT void _IO_list_lock(void);
FG_EXPORT void _IO_list_unlock(void);
FG_EXPORT void _IO_list_resetlock(void);

/* It is taken once by a thread whose signal handler forks during popen. */
static struct lock spawning;
static FG_THREAD_LOCAL unsigned spawning_depth;

void fg_lock_spawning(void)
{
    if (spawning_depth++ == 0)
        fg_acquire(&spawning);
}

void fg_unlock_spawning(void)
{
    if (spawning_depth == 1)
        fg_release(&spawning);
    spawning_depth--;
}

void fg_on_fork(void (*before)(void), void (*in_parent)(void),
                void (*in_child)(void))
{
    pthread_atfork(before, in_parent, in_child);
}

void fg_lock_streams(void)
{
    fg_lock_spawning();
    _IO_list_lock();
}

void fg_unlock_streams(void)
{
    _IO_list_unlock();
    fg_unlock_spawning();
}

void fg_reset_streams_lock(void)
{
    _IO_list_resetlock();
    fg_unlock_spawning();
}
