/* The calls that name roots, and the barrier's. */
#include "api/calls.h"

#include "barrier/barrier.h"
#include "debug/quarantine.h"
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
    fg_remember_object(object);
}

void *fg_gc_copy(void *to, const void *from, size_t size)
{
    fg_copy_with_barrier(to, from, size);
    return to;
}
