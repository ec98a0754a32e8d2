/* A backtrace that is cheap enough for every call of malloc.  It does not
 * allocate, and wrong unwind tables cannot make it fault. */
#ifndef FG_OS_UNWIND_H
#define FG_OS_UNWIND_H

#include "base/base.h"

enum { LONGEST_CHAIN = 32 };

/* Call it before the next, one thread at a time.  False without memory. */
bool fg_prepare_unwinding(void);

/* The calling thread's return addresses from `first` outwards, and how many.  A
 * function appears once however it recurs, or one place in a parser would have
 * thousands of chains.  `capacity` is from 1 to LONGEST_CHAIN. */
size_t fg_unwind(const char *first, const char **calls, size_t capacity);

#endif
