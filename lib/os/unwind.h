/* A backtrace that is cheap enough for every call of malloc.  It does not
 * allocate, and wrong unwind tables cannot make it fault. */
#ifndef FG_OS_UNWIND_H
#define FG_OS_UNWIND_H

#include "base/base.h"

/* Enough to see past a C++ container that was built without optimization. */
enum { CHAIN_LENGTH = 12 };

/* Return addresses, the innermost first.  A function appears once however it
 * recurs, or one place in a parser would have thousands of chains. */
struct call_chain {
    size_t length;
    const char *calls[CHAIN_LENGTH];
};

/* Call it before the next, one thread at a time.  False without memory. */
bool fg_prepare_unwinding(void);

/* The calling thread's chain, from the return address `first` outwards. */
void fg_unwind(const char *first, struct call_chain *chain);

#endif
