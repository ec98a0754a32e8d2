/* Getting memory by whatever it takes: flips of rising effort, and then the
 * program's handler. */
#ifndef FG_ALLOC_OBTAIN_H
#define FG_ALLOC_OBTAIN_H

#include "policy/policy.h"
#include "space/mutator.h"

struct request {
    /* Runs with the heap locked.  As a `last_resort` it tries what is slow,
     * too.
     */
    void *(*attempt)(struct request *request, bool last_resort);
    size_t size;
    size_t align;
    size_t slack; /* room to grow into, if it can be had */
    uint64_t header;
    const void *arguments[ARGUMENTS]; /* kept alive and in place meanwhile */
};

extern FG_HIDDEN gc_exhausted_fn fg_exhausted_handler;

/* NULL and ENOMEM on failure.  The thread has its record, and not the lock. */
void *fg_obtain(struct request *request);

#endif
