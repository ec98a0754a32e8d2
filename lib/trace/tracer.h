/* What a thread has of its own while it traces: the end of to-space that it
 * fills, and what it has reached but not yet scanned. */
#ifndef FG_TRACE_TRACER_H
#define FG_TRACE_TRACER_H

#include "containers/vector.h"
#include "heap/block.h"

struct to_space {
    char *unscanned; /* the copies from here to `free` are on no stack yet */
    char *free;
    char *top_of_space;
    struct block *block;

    /* The other copies that are yet to be scanned.  There is always room for
     * the scan to go DEEP. */
    VECTOR(struct range) skipped;
};
enum { DEEP = 2048 };

/* Objects that are marked in place, and yet to be scanned. */
struct greys {
    char **bottom; /* of the mark stack */
    char **top;
    char **limit;
    struct block *first; /* of the blocks that have what overflowed it */
    struct block *last;
    struct block *large;
};
enum { MARK_STACK = 4096 };

/* Each is far enough from the next not to share a line of the cache. */
struct tracer {
    _Alignas(128) struct to_space to;
    struct greys grey;

    /* For team.c. */
    uint64_t token;
    size_t claims; /* so far in this trace */
    uint64_t cost; /* of sharing, likewise */
    bool is_asked; /* another waits for a block of this one's */
};

/* The first is the flipping thread's. */
enum { MOST_TRACERS = 4 };
extern FG_HIDDEN struct tracer fg_tracers[MOST_TRACERS];

/* The calling thread's. */
extern FG_HIDDEN FG_THREAD_LOCAL struct tracer *fg_tracer;

/* Makes the calling thread that tracer.  Its mark stack can be of any size. */
void fg_become_tracer(unsigned seat, char **stack, size_t capacity);

/* Whether the calling tracer has work that it could give away. */
bool fg_has_spare_work(void);

/* Gives about half of that to one that has none. */
void fg_share_work(struct tracer *idle);

#endif
