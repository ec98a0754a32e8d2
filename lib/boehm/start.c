#include "boehm/start.h"

#include "boehm/collect.h"
#include "boehm/kinds.h"
#include "boehm/lock.h"
#include "boehm/options.h"

#include <errno.h>

size_t fg_spare_byte = 1;

static bool has_started;

/* Boehm's library counts a collection of the empty heap. */
static void start(void)
{
    fg_read_boehm_environment();
    fg_apply_time_limit();
    fg_spare_byte = GC_all_interior_pointers != 0;
    fg_make_first_kinds();
    fg_attach_to_flips();
    GC_gc_no = 1;
    has_started = true;
    if (GC_find_leak)
        fg_warn("flipgc: leaks are collected, and not reported; see "
                "flipgc-boehm(7)\n",
                0);
}

bool fg_enter_slowly(void)
{
    int saved = errno;
    if (!fg_start_core())
        return false;
    if (fg_thread == NULL) {
        lock_allocator();
        if (!has_started)
            start();
        unlock_allocator();
    }
    bool is_active = fg_activate_thread();
    errno = saved;
    return is_active;
}

/* It leaves a thread that is blocked as it is. */
FG_EXPORT void GC_init(void)
{
    if (!GC_is_init_called() && !enter_boehm())
        fg_abort("GC_init: there is no memory for the heap");
}

FG_EXPORT int GC_is_init_called(void)
{
    return __atomic_load_n(&has_started, __ATOMIC_ACQUIRE);
}

FG_EXPORT void GC_set_all_interior_pointers(int recognises)
{
    GC_all_interior_pointers = recognises != 0;
    fg_spare_byte = recognises != 0;
}

FG_EXPORT size_t GC_get_size_map_at(int size)
{
    if ((size_t)size > 2 * KB)
        return SIZE_MAX;
    return fg_size_of_cell_class(cell_class((size_t)size + fg_spare_byte));
}
