/* One search for roots, and how each source of them hands it words. */
#ifndef FG_ROOTS_SCAN_H
#define FG_ROOTS_SCAN_H

#include "os/maps.h"
#include "space/object.h"

struct root_scan {
    /* The caller's part.  `take` gets this struct as its last argument. */
    peek_fn *take;
    void *context;
    char *left_at; /* the calling thread's stack is live from here up */
    const void *const *arguments; /* ARGUMENTS in its call, or NULL */
    bool traces_malloc;           /* even under FLIPGC_LEAKS */

    /* Of the words that `take` is being given. */
    const char *source;
    bool is_own_stack;
    bool mid_store; /* their thread may be halfway through changing an object */

    /* Of the words before those. */
    const char *piece_end;
    uint64_t last_word;

    /* The outcome. */
    size_t bytes;
    size_t threads;
    bool frames_are_exact;
};

/* The first reads them directly.  The second has the kernel do it, and is false
 * if some may have been missed. */
void fg_take_words(struct root_scan *scan, const void *words, size_t count);
bool fg_take_range(struct root_scan *scan, struct range range);

#endif
