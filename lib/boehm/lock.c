#include "boehm/lock.h"

#include "api/calls.h"
#include "boehm/abi.h"
#include "heap/settings.h"

FG_THREAD_LOCAL unsigned fg_lock_depth;

const struct malloc_hooks fg_malloc_hooks = {.start = NULL};

/* Under Boehm's rules, only a plain address is a pointer. */
bool fg_start_core(void)
{
    if (!__atomic_load_n(&fg_has_started, __ATOMIC_ACQUIRE))
        fg_settings.tagged_pointers = false;
    return start_library();
}

FG_EXPORT void GC_alloc_lock(void)
{
    fg_start_core();
    lock_allocator();
}

FG_EXPORT void GC_alloc_unlock(void)
{
    unlock_allocator();
}

FG_EXPORT void *GC_call_with_alloc_lock(call_fn *function, void *data)
{
    GC_alloc_lock();
    void *result = function(data);
    unlock_allocator();
    return result;
}
