/* The calls that name roots, and the barrier's. */
#include "api/calls.h"

#include "barrier/barrier.h"
#include "debug/quarantine.h"
#include "os/file.h"
#include "roots/coroutines.h"
#include "roots/registered.h"

#include <errno.h>

#define LOCKED(call)                                                           \
    __extension__({                                                            \
        int error = ENOMEM;                                                    \
        if (start_library()) {                                                 \
            fg_lock_heap();                                                    \
            error = (call);                                                    \
            fg_unlock_heap();                                                  \
        }                                                                      \
        fg_status(error);                                                      \
    })

gc_frames *fg_gc_frames_new(void)
{
    gc_frames *frames = NULL;
    LOCKED((frames = fg_new_frames()) != NULL ? 0 : ENOMEM);
    return frames;
}

void fg_gc_frames_free(gc_frames *frames)
{
    if (frames == NULL)
        return;
    fg_lock_heap();
    const char *fault = fg_free_frames(frames);
    fg_unlock_heap();
    if (fault != NULL)
        fg_die("gc_frames_free(%p): %s", (void *)frames, fault);
}

gc_frames *fg_gc_frames_switch(gc_frames *next)
{
    return fg_switch_frames(next);
}

int fg_gc_add_root(void *slot)
{
    return LOCKED(fg_register_slot(slot));
}

int fg_gc_remove_root(void *slot)
{
    return LOCKED(fg_unregister_slot(slot));
}

static int name_range(const void *start, size_t size, bool excluded)
{
    uintptr_t end;
    if (start == NULL && size != 0)
        return fg_status(EINVAL);
    if (__builtin_add_overflow((uintptr_t)start, size, &end))
        return fg_status(EINVAL);
    return LOCKED(fg_register_range((struct range){(char *)start, (char *)end},
                                    excluded));
}

int fg_gc_add_range(const void *start, size_t size)
{
    return name_range(start, size, false);
}

int fg_gc_exclude_range(const void *start, size_t size)
{
    return name_range(start, size, true);
}

int fg_gc_remove_range(const void *start)
{
    return LOCKED(fg_unregister_range(start));
}

int fg_gc_pin(const void *object)
{
    touch_if_stale(object);
    return LOCKED(fg_register_pin(object));
}

int fg_gc_unpin(const void *object)
{
    return LOCKED(fg_unregister_pin(object));
}

void fg_gc_will_store_(const volatile void *slot, size_t size)
{
    fg_note_store(slot, size);
}

void fg_gc_remember(const void *object)
{
    if (!__atomic_load_n(&fg_has_remembered, __ATOMIC_RELAXED))
        __atomic_store_n(&fg_has_remembered, true, __ATOMIC_RELAXED);
    fg_remember_object(object);
}

void *fg_gc_copy(void *to, const void *from, size_t size)
{
    fg_copy_with_barrier(to, from, size);
    return to;
}
