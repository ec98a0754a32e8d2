/* How libflipgc-malloc joins the collector, and the calls by which a
 * program puts things out of a flip's sight. */
#include "malloc/waits.h"

#include "api/calls.h"
#include "heap/settings.h"
#include "malloc/malloc.h"
#include "space/fixed.h"
#include "space/guard.h"

#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#define DEFINE_ENTRY(name) fg_gc_##name,
FG_EXPORT const struct calls flipgc_calls_ = {CALLS(DEFINE_ENTRY)};

static void start(void)
{
    fg_settings.serves_malloc = true;
    fg_start_fixed_space();
}

const struct malloc_hooks fg_malloc_hooks = {start, fg_choose_malloc_paths,
                                             fg_report_leaks, fg_free};

/* What pthread_atfork calls.  The oldest handler runs last, and that must be
 * ours: another may wait for a thread that is waiting for the heap's lock. */
FG_EXPORT int __register_atfork(handler_fn *before, handler_fn *in_parent,
                                handler_fn *in_child, void *module)
{
    fg_handle_forks();
    return ORIGINAL(__register_atfork)(before, in_parent, in_child, module);
}

FG_EXPORT int epoll_ctl(int epoll, int operation, int fd,
                        struct epoll_event *event)
{
    fg_settings.uses_epoll = true;
    return (int)syscall(SYS_epoll_ctl, epoll, operation, fd, event);
}

/* The blocks are flagged first, so that no flip finds one changed unawares. */
static void guard(char *start, size_t size)
{
    if (!has_flag(start, HEADERLESS))
        return;
    fg_lock_heap();
    fg_guard_range((struct range){start, start + min_size(size, fg_heap.size)});
    fg_unlock_heap();
}

FG_EXPORT int mprotect(void *start, size_t size, int protection)
{
    if (protection != (PROT_READ | PROT_WRITE))
        guard(start, size);
    return (int)syscall(SYS_mprotect, start, size, protection);
}

/* The memory map does not show what a key forbids. */
FG_EXPORT int pkey_mprotect(void *start, size_t size, int protection, int key)
{
    if (key == -1)
        return mprotect(start, size, protection);
    guard(start, size);
    return (int)syscall(SYS_pkey_mprotect, start, size, protection, key);
}
