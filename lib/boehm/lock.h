/* The allocation lock is the heap's.  Boehm's library does not lock until there
 * is a second thread, so programs have come to call it from callbacks that hold
 * the lock.  Here a thread may therefore take it again. */
#ifndef FG_BOEHM_LOCK_H
#define FG_BOEHM_LOCK_H

#include "heap/heap.h"

extern FG_HIDDEN FG_THREAD_LOCAL unsigned fg_lock_depth;

/* Readies the collector beneath this front end, once.  That takes the heap's
 * lock itself, so it has to come before the program can hold it. */
bool fg_start_core(void);

FG_INLINE void lock_allocator(void)
{
    if (fg_lock_depth++ == 0)
        fg_lock_heap();
}

FG_INLINE void unlock_allocator(void)
{
    if (--fg_lock_depth == 0)
        fg_unlock_heap();
}

#endif
