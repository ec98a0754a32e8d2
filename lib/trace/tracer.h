/* The state of a trace, and of each thread that takes part in one. */
#ifndef FG_TRACE_TRACER_H
#define FG_TRACE_TRACER_H

#include "containers/vector.h"
#include "space/cursor.h"
#include "space/object.h"

/* Where the copies go. */
struct to_space {
    char *unscanned;      /* the copies from here to `free` are on no stack */
    struct cursor small;  /* its `free`, and `gap_end` as the top of space */
    struct cursor medium; /* for what would waste the rest of a free run */

    /* The other copies that are yet to be scanned.  There is always room for
     * the scan to go DEEP. */
    VECTOR(struct range) skipped;
    size_t copied;
    bool is_full;

    /* Chosen for each flip. */
    size_t block_size;
    size_t allowance; /* for new blocks; what does not fit is marked in place */
    bool recycles;    /* the free runs of old blocks */
    bool leaves_bulky; /* see to-space.c */
};
enum { DEEP = 2048 };

/* Blocks with objects that are marked, not yet scanned, and on no stack. */
enum work_list {
    LARGE_WORK,  /* one object, which is handed out a part at a time */
    SHARED_WORK, /* many, of which some are grey */
    SERIAL_WORK, /* of either sort, for the flipping thread only */
    WORK_LISTS
};

/* A flip's, or an incremental cycle's.  Each has bits and lists of its own. */
enum trace_number { FLIP_TRACE, CYCLE_TRACE };

struct trace {
    enum trace_number number;
    uint8_t condemned;     /* the page flag of what has to be reached to live */
    uint8_t mark;          /* the state bit of what has been reached */
    uint8_t alive;         /* that, and OLD if the old objects are spared */
    uint8_t grey;          /* that of what waits in a listed block */
    uint8_t pinned;        /* PINNED, or 0 if nothing is going to move */
    bool pins_exactly;     /* even what an exact slot has reached first */
    bool trusts_slots;     /* an exact slot in the heap is an object's start */
    bool is_moving;        /* every pin is known; headers may be forwarded */
    uint64_t address_mask; /* of an ambiguous word */
    uint64_t stays;        /* an object with one of these header bits does */
    unsigned workers;      /* the most that may mark; 1 if pins are exact */
    unsigned seats;        /* the most that have, and so have tallies */

    /* For each offset in a cell, whether a word that points there keeps it;
     * NULL if all do.  One that points at the first granule always does. */
    const bool *displacements;

    /* Told of each object that is reached on an AWAITED page, or NULL. */
    void (*on_awaited)(const char *object);

    struct to_space *to;
    size_t quota; /* no deadline holds before `scanned` comes to this */

    /* Workers write these, so they are kept off the lines of the rest. */
    char padding[64];
    struct spin_lock lock;
    struct block *work[WORK_LISTS];
    size_t scanned; /* bytes, roughly */
    size_t tagged;  /* bytes first reached by a word with a tag; for the log */
};

enum { MARK_STACK = 4096 };

/* Added to the address of a headerless object on a mark stack. */
enum { NO_HEADER = 1 };

struct tracer {
    gc_visitor visitor; /* marks, or forwards once the trace is moving */
    struct trace *trace;
    unsigned seat; /* 0 for the flipping thread */
    uint16_t *tally;
    size_t scanned; /* bytes, roughly, by fg_mark_some */
    char **top;
    char *stack[MARK_STACK];
};

FG_INLINE struct tracer *tracer_of(gc_visitor *visitor)
{
    return (struct tracer *)visitor;
}

/* What the tracing loops keep in registers.  The compiler cannot: for all it
 * knows, each store to a slot or a state changes every variable. */
struct registers {
    uintptr_t base;
    size_t size;
    const uint8_t *flags;
    uint8_t *states;
    struct tracer *tracer;
    char **top;
    unsigned condemned;
    unsigned alive;
};

FG_INLINE struct registers load_registers(struct tracer *tracer)
{
    return (struct registers){.base = (uintptr_t)fg_heap.base,
                              .size = fg_heap.size,
                              .flags = fg_heap.flags,
                              .states = fg_heap.states,
                              .tracer = tracer,
                              .top = tracer->top,
                              .condemned = tracer->trace->condemned,
                              .alive = tracer->trace->alive};
}

/* Lets a loop call a function that knows only the tracer. */
#define WITH_TRACER(r, call)                                                   \
    do {                                                                       \
        (r)->tracer->top = (r)->top;                                           \
        call;                                                                  \
        (r)->top = (r)->tracer->top;                                           \
    } while (0)

/* Prefetches lead by this much: the order of a trace is roughly that of
 * addresses. */
#define AHEAD KB

/* How far they lead in an array, in slots. */
enum { LOOKAHEAD = 12 };

#endif
