/* The registered threads.  A flip stops and scans these, and no others. */
#ifndef FG_BOEHM_THREADS_H
#define FG_BOEHM_THREADS_H

#include "boehm/abi.h"
#include "space/cell-cache.h"

#include <pthread.h>

struct thread {
    struct cell_cache cache;
    pid_t id; /* 0 in an unused record */
    pthread_t handle;
    struct range stack; /* the one that it began on */
    char *bottom;       /* of the stack that the program says it is on */
    bool is_first;      /* so GC_stackbottom takes the place of `bottom` */
    char *blocked_at;   /* in GC_do_blocking: its stack is live from here up */
    bool is_present;    /* scratch for a flip */
    size_t since_stress;
    uint64_t paid_for; /* `allocated`, when a cycle was last told of it */
    uint64_t freed;    /* bytes, in all */
    uint64_t counted;  /* what the budget has been told of allocated - freed */
};

/* The calling thread's record, or NULL. */
extern FG_HIDDEN FG_THREAD_LOCAL struct thread *fg_thread;

/* Its cache.  That is an empty one while no flip would stop the thread. */
extern FG_HIDDEN FG_THREAD_LOCAL struct cell_cache *fg_cells;

FG_INLINE bool thread_is_active(void)
{
    return fg_cells == (struct cell_cache *)fg_thread;
}

/* Registers the calling thread if need be, and ends its blocking.  False if
 * there is no memory. */
bool fg_activate_thread(void);
void fg_unregister_thread(void);

/* Sets the calling thread's `blocked_at`, which may be NULL. */
void fg_block_thread(char *at);

/* The stack that the calling thread began on. */
struct range fg_first_stack(void);

FG_INLINE char **bottom_of(struct thread *thread)
{
    return thread->is_first ? &GC_stackbottom : &thread->bottom;
}

/* The record after `previous`, or the first if that is NULL.  It is safe
 * without the lock. */
struct thread *fg_next_thread(struct thread *previous);

#define FOR_EACH_THREAD(each)                                                  \
    for (struct thread *each /* NOLINT(*-parentheses) */ =                     \
             fg_next_thread(NULL);                                             \
         (each) != NULL; (each) = fg_next_thread(each))

/* In bytes, by all threads that there have been.  Likewise. */
struct traffic {
    uint64_t allocated;
    uint64_t freed;
};
struct traffic fg_count_traffic(void);

/* With the lock: drops the record of a thread that has ended unannounced. */
void fg_forget_thread(struct thread *thread);

#endif
