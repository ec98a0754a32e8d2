/* How libflipgc-malloc joins the collector, and keeps locks in order. */
#include "api/calls.h"
#include "heap/settings.h"
#include "interpose/originals.h"
#include "malloc/shared.h"
#include "os/fork.h"
#include "reclaim/pace.h"
#include "space/fixed.h"

#include <stdio.h>

#define DEFINE_ENTRY(name) fg_gc_##name,
FG_EXPORT const struct calls flipgc_calls_ = {CALLS(DEFINE_ENTRY)};

static void start(void)
{
    fg_settings.serves_malloc = true;
    fg_start_fixed_space();
    fg_start_reclaiming(fg_choose_malloc_paths);
}

static void apply_settings(void)
{
    fg_adjust_pace();
    fg_choose_malloc_paths();
}

const struct malloc_hooks fg_malloc_hooks = {start, apply_settings,
                                             fg_report_leaks, fg_free};

typedef void handler_fn(void);
int __register_atfork(handler_fn *before, handler_fn *in_parent,
                      handler_fn *in_child, void *module);

/* What pthread_atfork calls.  The oldest handler runs last, and that must be
 * ours: another may wait for a thread that is waiting for the heap's lock. */
FG_EXPORT int __register_atfork(handler_fn *before, handler_fn *in_parent,
                                handler_fn *in_child, void *module)
{
    fg_handle_forks();
    return ORIGINAL(__register_atfork)(before, in_parent, in_child, module);
}

/* In glibc 2.41 fork takes popen's lock after our handler has taken the heap's,
 * and popen allocates while it holds its own. */
FG_EXPORT FILE *popen(const char *command, const char *mode)
{
    __typeof__(popen) *original = ORIGINAL(popen);
    fg_lock_spawning();
    FILE *stream = original(command, mode);
    fg_unlock_spawning();
    return stream;
}

/* Binaries that were linked before glibc 2.26 may call this. */
FG_EXPORT void cfree(void *block);
void cfree(void *block)
{
    fg_free(block);
}
