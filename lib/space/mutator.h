/* What the heap keeps for each thread that allocates. */
#ifndef FG_SPACE_MUTATOR_H
#define FG_SPACE_MUTATOR_H

#include "os/stack.h"
#include "space/cache.h"
#include "space/cursor.h"

enum { ARGUMENTS = 2, HELD_CALLS = 4 };

/* A call out to a handler or a finalizer, which may flip or longjmp. */
struct held_call {
    const void *frame; /* the call has ended once the stack is shallower */
    bool is_finalizer;
    const void *arguments[ARGUMENTS];
};

struct mutator {
    struct cache cache;

    /* The inline allocator works on a copy of the small cursor, in gc_thread_.
     * The other spares small gaps from being skipped for a larger object. */
    struct cursor small;
    struct cursor medium;
    size_t next_block_size;
    uint64_t allocated;
    uint64_t counted;      /* `allocated`, at fg_count_busy_mutators */
    uint64_t paid_for;     /* likewise, when a cycle could last be told */
    uint64_t at_last_look; /* and when the thread last looked at the clock */
    size_t since_stress;

    char *newest; /* may still be filled without GC_SET; not a root */
    volatile bool is_allocating; /* so it is storing nothing */
    struct held_call held[HELD_CALLS];
    size_t held_count;

    bool is_busy;  /* at fg_count_busy_mutators */
    bool is_alive; /* scratch for a flip */
    struct mutator *next;
};

extern FG_HIDDEN FG_THREAD_LOCAL struct mutator *fg_self;
extern FG_HIDDEN struct mutator *fg_mutators;

/* Gives the calling thread a record, unless there is no memory.  Call it and
 * fg_end_call without the lock, around anything that needs the record. */
struct mutator *fg_begin_call(void);
void fg_end_call(void);

/* Whether the thread has run its destructors, and can keep no record. */
bool fg_thread_is_exiting(void);

/* Keeps the call's arguments alive and in place.  The first returns what to
 * pass to the second.  The third stands in for it after a longjmp: `frame` is
 * in a function that is running now. */
size_t fg_hold(struct held_call call);
void fg_let_go(size_t depth);
void fg_forget_ended_calls(const void *frame);

/* Brings the small cursor up to date with the thread's inline allocations. */
FG_INLINE void fg_catch_up(struct mutator *mutator,
                           const struct gc_thread_ *thread)
{
    mutator->allocated += (size_t)(thread->free - mutator->small.free);
    mutator->small.free = thread->free;
}

/* The rest need the heap's lock. */

/* Lets a flip empty the blocks that the calling thread was filling. */
void fg_give_up_own_runs(void);

/* Makes every object findable, with the world stopped.  Threads keep their
 * runs: they may be halfway through a bump, even one that a debugger calls on.
 */
void fg_settle_mutators(void);

/* A thread that is stopped in the allocator is storing nothing, so what it
 * points at need not be scanned again.  This waits a moment for the busy ones
 * to get there, which they do when they next need the lock. */
void fg_await_allocators(void);

/* For the child of a fork. */
void fg_forget_other_mutators(void);

/* Other threads' latest runs are left out. */
uint64_t fg_allocated_bytes(void);

/* The threads that have had a good deal of memory since the last
 * call; at least 1. */
size_t fg_count_busy_mutators(void);

#endif
