/* The library's start and finish, and fork. */
#include "api/calls.h"

#include "api/options.h"
#include "debug/log.h"
#include "debug/modes.h"
#include "heap/settings.h"
#include "os/fork.h"
#include "os/resident.h"
#include "os/sanitizer.h"
#include "space/mutator.h"

#include <errno.h>

bool fg_has_started;

int fg_status(int error)
{
    if (error == 0)
        return 0;
    errno = error;
    return -1;
}

static void before_fork(void)
{
    if (fg_malloc_hooks.start != NULL)
        fg_lock_streams();
    fg_lock_heap_for_fork();
}

static void in_parent(void)
{
    fg_unlock_heap_after_fork();
    if (fg_malloc_hooks.start != NULL)
        fg_unlock_streams();
}

static void in_child(void)
{
    fg_forget_other_mutators();
    fg_restart_trace_in_child();
    fg_unlock_heap_after_fork();
    if (fg_malloc_hooks.start != NULL)
        fg_reset_streams_lock();
}

void fg_handle_forks(void)
{
    static bool are_handled;
    if (!__atomic_exchange_n(&are_handled, true, __ATOMIC_RELAXED))
        fg_on_fork(before_fork, in_parent, in_child);
}

/* It may come before any constructor, from within the loader: it must not
 * allocate. */
bool fg_start_now(void)
{
    int saved = errno;
    fg_lock_heap();
    if (!fg_has_started && fg_place_heap() && fg_map_own_stack()) {
        fg_find_sanitizers();
        fg_attach_debugging();
        if (fg_malloc_hooks.start != NULL)
            fg_malloc_hooks.start();
        fg_read_environment();
        __atomic_store_n(&fg_has_started, true, __ATOMIC_RELEASE);
    }
    fg_unlock_heap();
    errno = fg_has_started ? saved : ENOMEM;
    return fg_has_started;
}

/* A malloc before libc's own start sees no environment.  A plugin that holds
 * the static library must stay, as the shared one does: threads and signal
 * handlers refer to it for good. */
__attribute__((constructor(101))) static void load(void)
{
    fg_handle_forks();
    fg_keep_loaded(&fg_has_started);
    if (fg_malloc_hooks.start != NULL && start_library()) {
        fg_lock_heap();
        fg_read_environment();
        fg_unlock_heap();
    }
}

/* Nothing is taken down: later destructors, and other threads, go on. */
__attribute__((destructor(101))) static void finish(void)
{
    if (fg_malloc_hooks.finish != NULL)
        fg_malloc_hooks.finish();
    if (fg_settings.log) {
        fg_lock_heap();
        fg_log_summary();
        fg_unlock_heap();
    }
}
