/* A trace that changes nothing, and keeps the way by which it came to each
 * object.  gc_why, gc_census and the leak report are built on it. */
#ifndef FG_DEBUG_INSPECT_H
#define FG_DEBUG_INSPECT_H

#include "space/object.h"

enum link_kind { BY_SLOT, BY_WORD, BY_WEAK_ENTRY };

struct step {
    char *object;
    uint32_t from;      /* another step, or a root */
    uint32_t word : 29; /* of the link, in the object that it is from */
    uint32_t kind : 2;  /* of the link */
    uint32_t is_first : 1;
};

struct root {
    const char *source;
    const void *address; /* or NULL */
};

/* The live objects, which are marked and perhaps pinned for the moment. */
struct live_graph {
    const struct step *steps;
    size_t step_count;
    const struct root *roots;
};

/* Calls `use` with the world stopped.  False and errno if it could not.  The
 * caller does not hold the heap's lock. */
bool fg_inspect(void (*use)(const struct live_graph *, void *context),
                void *context);

/* The same, for a caller whose stack holds nothing below `live_from` that the
 * program will use again.  NULL stands for the top of the stack. */
bool fg_inspect_above(char *live_from,
                      void (*use)(const struct live_graph *, void *context),
                      void *context);

#endif
