/* The watch estimates how much of malloc's memory is unreachable.  It marks a
 * little at a time while the program runs on, so it can miss a pointer that
 * moves: it may raise a suspicion, but no block is freed on its word.  All of
 * this needs the heap's lock. */
#ifndef FG_RECLAIM_WATCH_H
#define FG_RECLAIM_WATCH_H

#include "base/base.h"

struct estimate {
    size_t missed; /* bytes; 0 if they are fewer than the tolerance */
    size_t lost;   /* of those, what the watch before this one missed too */
    size_t work;   /* as bytes that take as long to scan */
    uint64_t time;
};

/* The watch ends as soon as all but `tolerance` bytes have been reached. */
void fg_begin_watch(size_t tolerance);
bool fg_is_watching(void);

/* Does about so much work.  Returns the estimate if it is complete, or NULL. */
const struct estimate *fg_continue_watch(size_t work);

/* A block that is handed out during a watch counts as reachable. */
void fg_exempt_from_watch(const void *block);

#endif
