#include "boehm/options.h"

#include "api/parse.h"
#include "boehm/lock.h"
#include "heap/settings.h"
#include "os/file.h"
#include "os/lock.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In incremental mode, if nothing says otherwise. */
#define DEFAULT_PAUSE (10 * MILLISECOND)

static void *return_null(size_t size)
{
    (void)size;
    return NULL;
}

static int never_stop(void)
{
    return 0;
}

static void print_warning(char *format, size_t argument)
{
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    (void)dprintf(2, format, argument);
#pragma GCC diagnostic pop
}

static void print_abort_message(const char *message)
{
    if (message != NULL)
        fg_say("%s", message);
}

int GC_all_interior_pointers = 1, GC_java_finalization = 1, GC_full_freq = 19;
int GC_dont_gc, GC_dont_expand, GC_no_dls, GC_finalize_on_demand, GC_find_leak,
    GC_parallel;
size_t GC_free_space_divisor = 3, GC_time_limit = GC_TIME_UNLIMITED, GC_gc_no;
char *GC_stackbottom;
oom_fn *GC_oom_fn = return_null;
abort_fn *GC_on_abort = print_abort_message;
resize_fn *GC_on_heap_resize;
notify_fn *GC_finalizer_notifier;

struct boehm_options fg_boehm = {.least_budget = 1,
                                 .bytes_per_finalizer = 10000,
                                 .should_stop = never_stop,
                                 .warn = print_warning};

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is one. */
#define GETTER(name, type, variable)                                           \
    FG_EXPORT type GC_get_##name(void)                                         \
    {                                                                          \
        return __atomic_load_n(&(variable), __ATOMIC_ACQUIRE);                 \
    }
#define SETTER(name, type, variable)                                           \
    FG_EXPORT void GC_set_##name(type value)                                   \
    {                                                                          \
        __atomic_store_n(&(variable), value, __ATOMIC_RELEASE);                \
    }
/* NOLINTEND(bugprone-macro-parentheses) */
#define OPTION(name, type, variable)                                           \
    GETTER(name, type, variable) SETTER(name, type, variable)

GETTER(gc_no, size_t, GC_gc_no)
GETTER(parallel, int, GC_parallel)
GETTER(time_limit, size_t, GC_time_limit)
GETTER(all_interior_pointers, int, GC_all_interior_pointers)
SETTER(max_heap_size, size_t, fg_boehm.max_heap)
OPTION(dont_expand, int, GC_dont_expand)
OPTION(no_dls, int, GC_no_dls)
OPTION(finalize_on_demand, int, GC_finalize_on_demand)
OPTION(java_finalization, int, GC_java_finalization)
OPTION(find_leak, int, GC_find_leak)
OPTION(free_space_divisor, size_t, GC_free_space_divisor)
OPTION(min_bytes_allocd, size_t, fg_boehm.least_budget)
OPTION(allocd_bytes_per_finalizer, size_t, fg_boehm.bytes_per_finalizer)
OPTION(disable_automatic_collection, int, fg_boehm.only_explicit_flips)
OPTION(force_unmap_on_gcollect, int, fg_boehm.always_unmaps)
OPTION(pages_executable, int, fg_boehm.is_executable)
OPTION(oom_fn, oom_fn *, GC_oom_fn)
OPTION(abort_func, abort_fn *, GC_on_abort)
OPTION(on_heap_resize, resize_fn *, GC_on_heap_resize)
OPTION(finalizer_notifier, notify_fn *, GC_finalizer_notifier)
OPTION(push_other_roots, notify_fn *, GC_push_other_roots)
OPTION(start_callback, notify_fn *, fg_boehm.on_start)
OPTION(on_collection_event, event_fn *, fg_boehm.on_event)
OPTION(on_thread_event, thread_event_fn *, fg_boehm.on_thread_event)
OPTION(stop_func, stop_fn *, fg_boehm.should_stop)
OPTION(warn_proc, warn_fn *, fg_boehm.warn)
OPTION(await_finalize_proc, object_fn *, fg_boehm.on_finalizable)
OPTION(toggleref_func, toggle_fn *, fg_boehm.toggle_status)

/* These are only remembered.  No thread is ever sent either signal. */
FG_EXPORT int GC_dont_precollect, GC_use_entire_heap;
FG_EXPORT size_t GC_max_retries;
size_t GC_non_gc_bytes;
static struct {
    int rate, prior_attempts, manual_vdb, suspend_signal, restart_signal;
} unused = {10, 1, 0, SIGPWR, SIGXCPU};

OPTION(dont_precollect, int, GC_dont_precollect)
OPTION(max_retries, size_t, GC_max_retries)
OPTION(non_gc_bytes, size_t, GC_non_gc_bytes)
OPTION(full_freq, int, GC_full_freq)
OPTION(rate, int, unused.rate)
OPTION(max_prior_attempts, int, unused.prior_attempts)
OPTION(manual_vdb_allowed, int, unused.manual_vdb)
OPTION(suspend_signal, int, unused.suspend_signal)
OPTION(thr_restart_signal, int, unused.restart_signal)

FG_EXPORT unsigned GC_get_version(void)
{
    return 8 << 16 | 2 << 8 | 2;
}

FG_EXPORT void GC_register_has_static_roots_callback(root_filter_fn *filter)
{
    __atomic_store_n(&fg_boehm.library_has_roots, filter, __ATOMIC_RELEASE);
}

FG_EXPORT void GC_set_markers_count(unsigned count)
{
    fg_settings.workers = count;
}

void fg_apply_time_limit(void)
{
    if (!fg_boehm.is_incremental)
        return;
    if (GC_time_limit < GC_TIME_UNLIMITED)
        fg_settings.max_pause =
            max_size(GC_time_limit * MILLISECOND + fg_boehm.time_limit_ns, 1);
    else if (fg_boehm.has_time_limit)
        fg_settings.max_pause = 0;
    else if (fg_settings.max_pause == 0)
        fg_settings.max_pause = DEFAULT_PAUSE;
}

FG_EXPORT void GC_set_time_limit_tv(struct GC_timeval_s limit)
{
    lock_allocator();
    GC_time_limit = limit.tv_ms;
    fg_boehm.has_time_limit = true;
    fg_boehm.time_limit_ns = limit.tv_nsec;
    fg_apply_time_limit();
    unlock_allocator();
}

FG_EXPORT struct GC_timeval_s GC_get_time_limit_tv(void)
{
    return (struct GC_timeval_s){GC_time_limit, fg_boehm.time_limit_ns};
}

FG_EXPORT void GC_set_time_limit(unsigned long milliseconds)
{
    GC_set_time_limit_tv(
        (struct GC_timeval_s){milliseconds, fg_boehm.time_limit_ns});
}

static bool is_set(const char *name)
{
    return secure_getenv(name) != NULL;
}

static void read_number(const char *name, size_t *value)
{
    const char *text = secure_getenv(name);
    if (text != NULL && *text != '\0' && !fg_parse_size(text, value))
        fg_say("%s=\"%s\" is ignored; give a number, such as 4 or 64M", name,
               fg_escape(text, SIZE_MAX).text);
}

void fg_read_boehm_environment(void)
{
    size_t always_unmaps = (size_t)fg_boehm.always_unmaps;
    read_number("GC_INITIAL_HEAP_SIZE", &fg_boehm.least_heap);
    read_number("GC_MAXIMUM_HEAP_SIZE", &fg_boehm.max_heap);
    read_number("GC_FREE_SPACE_DIVISOR", &GC_free_space_divisor);
    read_number("GC_PAUSE_TIME_TARGET", &GC_time_limit);
    read_number("GC_NPROCS", &fg_settings.workers);
    read_number("GC_MARKERS", &fg_settings.workers);
    read_number("GC_FORCE_UNMAP_ON_GCOLLECT", &always_unmaps);
    fg_boehm.always_unmaps = always_unmaps != 0;
    fg_boehm.has_time_limit |= is_set("GC_PAUSE_TIME_TARGET");
    GC_dont_gc += is_set("GC_DONT_GC");
    GC_find_leak |= is_set("GC_FIND_LEAK");
    GC_all_interior_pointers |= is_set("GC_ALL_INTERIOR_POINTERS");
    fg_settings.log |=
        is_set("GC_PRINT_STATS") || is_set("GC_PRINT_VERBOSE_STATS");
    fg_boehm.forbids_incremental = is_set("GC_DISABLE_INCREMENTAL");
    fg_boehm.is_incremental =
        is_set("GC_ENABLE_INCREMENTAL") && !fg_boehm.forbids_incremental;
}

void fg_warn(const char *format, size_t argument)
{
    GC_get_warn_proc()((char *)format, argument);
}

FG_EXPORT void GC_ignore_warn_proc(char *format, size_t argument)
{
    if (fg_settings.log)
        print_warning(format, argument);
}

void fg_abort(const char *format, ...)
{
    char message[200];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    GC_on_abort(message);
    abort();
}

FG_EXPORT void GC_abort_on_oom(void)
{
    fg_say("the program has run out of memory");
    GC_on_abort(NULL);
    exit(EXIT_FAILURE);
}
