/* The library's calls, under the names by which it knows them itself.
 *
 * Each of the two libraries holds the whole collector.  libflipgc-malloc has no
 * public gc_ function, so that it can be preloaded under a program with names
 * like ours.  It offers this table, and libflipgc passes each call on to it:
 * that makes one heap, in any link order.  Entries are only ever appended. */
#ifndef FG_API_CALLS_H
#define FG_API_CALLS_H

#include "base/base.h"

#include <flipgc.h>

/* clang-format off */
#define CALLS(X)                                                               \
    X(allocate_) X(aligned_alloc) X(malloc_atomic) X(strdup) X(realloc)        \
    X(size) X(free) X(on_exhausted)                                            \
    X(add_root) X(remove_root) X(add_range) X(exclude_range) X(remove_range)   \
    X(pin) X(unpin) X(will_store_) X(remember)                                 \
    X(init) X(collect) X(set_option) X(get_option) X(get_stat)                 \
    X(set_finalizer) X(run_finalizers) X(ephemeron_new) X(hash)                \
    X(why) X(census) X(weak_get) X(copy)                                    \
    X(frames_new) X(frames_free) X(frames_switch)
/* clang-format on */

#define DECLARE_CALL(name) __typeof__(gc_##name) fg_gc_##name;
CALLS(DECLARE_CALL)

struct calls {
#define DECLARE_ENTRY(name) __typeof__(gc_##name) *gc_##name;
    CALLS(DECLARE_ENTRY)
};

/* Readies the library, once; false and ENOMEM if it cannot be. */
extern FG_HIDDEN bool fg_has_started;
bool fg_start_now(void);

FG_INLINE bool start_library(void)
{
    return LIKELY(__atomic_load_n(&fg_has_started, __ATOMIC_ACQUIRE)) ||
           fg_start_now();
}

/* Registers the handlers for fork, once. */
void fg_handle_forks(void);

/* What libflipgc-malloc adds.  In libflipgc all are NULL. */
struct malloc_hooks {
    void (*start)(void);          /* with the heap locked */
    void (*apply_settings)(void); /* likewise */
    void (*finish)(void);
    void (*free)(void *block);
};
extern FG_HIDDEN const struct malloc_hooks fg_malloc_hooks;

/* Whether there has been a gc_ allocation.  It is set with the heap locked. */
extern FG_HIDDEN bool fg_has_allocated;

/* The C way to fail: 0 for no error, or else -1 and errno. */
int fg_status(int error);

#endif
