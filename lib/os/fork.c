#include "os/fork.h"

#include "base/base.h"

#include <pthread.h>

/* glibc exports these, but has no header for them. */
FG_EXPORT void _IO_list_lock(void);
FG_EXPORT void _IO_list_unlock(void);
FG_EXPORT void _IO_list_resetlock(void);

void fg_on_fork(void (*before)(void), void (*in_parent)(void),
                void (*in_child)(void))
{
    pthread_atfork(before, in_parent, in_child);
}

void fg_lock_streams(void)
{
    _IO_list_lock();
}

void fg_unlock_streams(void)
{
    _IO_list_unlock();
}

void fg_reset_streams_lock(void)
{
    _IO_list_resetlock();
}
