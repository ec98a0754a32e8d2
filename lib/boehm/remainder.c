/* The calls that have nothing to do here, and those that flipgc cannot do. */
#include "boehm/options.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

#define NEEDLESS(name, ...)                                                    \
    FG_EXPORT void GC_##name(__VA_ARGS__)                                      \
    {                                                                          \
    }

/* No store has to be reported. */
NEEDLESS(change_stubborn, const void *object)
NEEDLESS(end_stubborn_change, const void *object)
NEEDLESS(debug_change_stubborn, const void *object)
NEEDLESS(debug_end_stubborn_change, const void *object)

/* Forks are always handled, and threads may always register. */
NEEDLESS(set_handle_fork, int handles)
NEEDLESS(atfork_prepare, void)
NEEDLESS(atfork_parent, void)
NEEDLESS(atfork_child, void)
NEEDLESS(allow_register_threads, void)
NEEDLESS(start_mark_threads, void)
NEEDLESS(register_altstack, void *stack, size_t size, void *other,
         size_t other_size)

NEEDLESS(deinit, void)
NEEDLESS(noop1, size_t word)
NEEDLESS(init_finalized_malloc, void)
NEEDLESS(push_finalizer_structures, void)
NEEDLESS(start_performance_measurement, void)
NEEDLESS(incr_bytes_allocd, size_t bytes)
NEEDLESS(incr_bytes_freed, size_t bytes)
NEEDLESS(register_describe_type_fn, int kind, void (*describe)(void *, char *))
NEEDLESS(print_free_list, int kind, size_t granules)
NEEDLESS(dump_regions, void)
NEEDLESS(dump_finalization, void)
NEEDLESS(set_log_fd, int fd)

#define UNSUPPORTED(name, ...)                                                 \
    FG_EXPORT void GC_##name(__VA_ARGS__)                                      \
    {                                                                          \
        fg_abort("GC_" #name " is not supported; see flipgc-boehm(7)");        \
    }

UNSUPPORTED(register_disclaim_proc, int kind, int (*disclaim)(void *),
            int marks_all)
UNSUPPORTED(suspend_thread, pthread_t thread)
UNSUPPORTED(resume_thread, pthread_t thread)

FG_EXPORT int GC_is_thread_suspended(pthread_t thread)
{
    return 0;
}

/* NOLINTEND(misc-unused-parameters) */

FG_EXPORT int GC_incremental_protection_needs(void)
{
    return 0;
}

/* A flip runs on a stack of its own, and leaves nothing on the program's. */
FG_EXPORT void *GC_clear_stack(void *argument)
{
    return argument;
}

FG_EXPORT void GC_ptr_store_and_dirty(void *slot, const void *value)
{
    *(const void **)slot = value;
}
ALIAS(GC_debug_ptr_store_and_dirty, GC_ptr_store_and_dirty);

#define PRINTER(name, fd)                                                      \
    FG_EXPORT FG_PRINTF(1) void GC_##name(const char *format, ...)             \
    {                                                                          \
        va_list arguments;                                                     \
        va_start(arguments, format);                                           \
        (void)vdprintf(fd, format, arguments);                                 \
        va_end(arguments);                                                     \
    }
PRINTER(printf, 1)
PRINTER(err_printf, 2)
PRINTER(log_printf, 2)
