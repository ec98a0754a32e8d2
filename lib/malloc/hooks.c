/* How libflipgc-malloc joins the collector, and the two calls by which a
 * program puts things out of a flip's sight. */
#include "malloc/malloc.h"

#include "api/calls.h"
#include "heap/fixed.h"
#include "heap/settings.h"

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

FG_EXPORT int epoll_ctl(int epoll, int operation, int fd,
                        struct epoll_event *event)
{
    fg_settings.uses_epoll = true;
    return (int)syscall(SYS_epoll_ctl, epoll, operation, fd, event);
}

/* The blocks are flagged first, so that no flip finds one changed unawares. */
static void guard(char *start, size_t size)
{
    if (!has_flag(start, IN_USE))
        return;
    fg_lock_heap();
    for (char *at = start; has_flag(at, IN_USE) && (size_t)(at - start) < size;
         at = block_at(at)->end)
        block_at(at)->is_guarded = true;
    fg_unlock_heap();
}

FG_EXPORT int mprotect(void *start, size_t size, int protection)
{
    if (protection != (PROT_READ | PROT_WRITE))
        guard(start, size);
    return (int)syscall(SYS_mprotect, start, size, protection);
}
