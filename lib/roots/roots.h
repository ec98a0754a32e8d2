/* Where a flip starts from.  The world is stopped for all of this. */
#ifndef FG_ROOTS_ROOTS_H
#define FG_ROOTS_ROOTS_H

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

/* NULL, or why some may have been missed.  The caller's stack comes last. */
const char *fg_scan_ambiguous_roots(struct root_scan *scan);

/* It follows the scan above, which decides whether frames can be trusted. */
void fg_visit_exact_roots(const struct root_scan *scan, gc_visitor *visitor);

/* A block that no flip may free, or read directly. */
bool fg_is_root_block(const struct root_scan *scan, const struct block *block);

/* For the files of this layer. */
void fg_take_words(struct root_scan *scan, const void *words, size_t count);
bool fg_take_range(struct root_scan *scan, struct range range);

#endif
