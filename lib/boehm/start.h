/* The library's start, and a thread's way in. */
#ifndef FG_BOEHM_START_H
#define FG_BOEHM_START_H

#include "boehm/threads.h"

/* 1 if a pointer just past an object has to keep it, or else 0. */
extern FG_HIDDEN size_t fg_spare_byte;

/* Starts the library and activates the calling thread, unless it is active
 * already.  False if there is no memory. */
bool fg_enter_slowly(void);

FG_INLINE bool enter_boehm(void)
{
    return LIKELY(thread_is_active()) || fg_enter_slowly();
}

#endif
