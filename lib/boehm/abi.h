/* The binary interface of Boehm's collector, version 8.2: its types, constants
 * and variables, and the calls that this folder makes itself.  Programs have
 * the rest of the declarations from Boehm's own headers. */
#ifndef FG_BOEHM_ABI_H
#define FG_BOEHM_ABI_H

#include "base/base.h"

/* A test compiles this folder after Boehm's headers, to compare the two. */
#ifndef GC_H
enum { GC_SUCCESS, GC_DUPLICATE, GC_NO_MEMORY, GC_UNIMPLEMENTED, GC_NOT_FOUND };
enum { GC_TIME_UNLIMITED = 999999 };

typedef enum {
    GC_EVENT_START,
    GC_EVENT_MARK_START,
    GC_EVENT_MARK_END,
    GC_EVENT_RECLAIM_START,
    GC_EVENT_RECLAIM_END,
    GC_EVENT_END,
    GC_EVENT_PRE_STOP_WORLD,
    GC_EVENT_POST_STOP_WORLD,
    GC_EVENT_PRE_START_WORLD,
    GC_EVENT_POST_START_WORLD,
    GC_EVENT_THREAD_SUSPENDED,
    GC_EVENT_THREAD_UNSUSPENDED
} GC_EventType;

typedef enum {
    GC_TOGGLE_REF_DROP,
    GC_TOGGLE_REF_STRONG,
    GC_TOGGLE_REF_WEAK
} GC_ToggleRefStatus;

struct GC_stack_base {
    void *mem_base;
};

struct GC_timeval_s {
    unsigned long tv_ms;
    unsigned long tv_nsec;
};

struct GC_prof_stats_s {
    size_t heapsize_full;
    size_t free_bytes_full;
    size_t unmapped_bytes;
    size_t bytes_allocd_since_gc;
    size_t allocd_bytes_before_gc;
    size_t non_gc_bytes;
    size_t gc_no;
    size_t markers_m1;
    size_t bytes_reclaimed_since_gc;
    size_t reclaimed_bytes_before_gc;
    size_t expl_freed_bytes_since_gc;
    size_t obtained_from_os_bytes;
};

struct GC_finalizer_closure {
    void (*proc)(void *object, void *data);
    void *cd;
};

struct GC_ms_entry;
#endif

typedef void notify_fn(void);
typedef void object_fn(void *object);
typedef void *call_fn(void *data);
typedef void *oom_fn(size_t size);
typedef void resize_fn(size_t heap_size);
typedef void event_fn(GC_EventType event);
typedef void thread_event_fn(GC_EventType event, void *thread);
typedef int stop_fn(void);
typedef void warn_fn(char *format, size_t argument);
typedef void abort_fn(const char *message);
typedef void finalizer_fn(void *object, void *data);
typedef GC_ToggleRefStatus toggle_fn(void *object);
typedef int root_filter_fn(const char *library, void *start, size_t size);
typedef struct GC_ms_entry *mark_fn(size_t *object, struct GC_ms_entry *top,
                                    struct GC_ms_entry *limit,
                                    size_t environment);

#pragma GCC visibility push(default)

/* Programs read and write these directly, and the loader may have moved them
 * into the program.  So no copy of one is kept. */
extern int GC_all_interior_pointers, GC_dont_gc, GC_dont_expand, GC_no_dls,
    GC_finalize_on_demand, GC_java_finalization, GC_find_leak, GC_full_freq,
    GC_parallel, GC_gcj_kind, GC_gcj_debug_kind;
extern size_t GC_gc_no, GC_non_gc_bytes, GC_free_space_divisor, GC_time_limit;
extern char *GC_stackbottom;
extern void *GC_least_plausible_heap_addr, *GC_greatest_plausible_heap_addr;
extern oom_fn *GC_oom_fn;
extern abort_fn *GC_on_abort;
extern resize_fn *GC_on_heap_resize;
extern notify_fn *GC_finalizer_notifier, *GC_push_other_roots;

void *GC_malloc(size_t size);
void *GC_malloc_atomic(size_t size);
void *GC_malloc_uncollectable(size_t size);
void *GC_malloc_atomic_uncollectable(size_t size);
void *GC_generic_malloc(size_t size, int kind);
void *GC_realloc(void *object, size_t size);
void GC_free(void *object);
char *GC_strdup(const char *text);
char *GC_strndup(const char *text, size_t most);
void *GC_gcj_malloc(size_t size, void *vtable);
void GC_register_finalizer_no_order(void *object, finalizer_fn *finalize,
                                    void *data, finalizer_fn **old_finalize,
                                    void **old_data);
int GC_invoke_finalizers(void);
int GC_is_init_called(void);
void GC_init(void);
int GC_should_invoke_finalizers(void);
void GC_disable(void);
void GC_enable(void);

#pragma GCC visibility pop

/* Exports another name for a function of the same file. */
#define ALIAS(name, original)                                                  \
    FG_EXPORT __typeof__(original)(name) __attribute__((alias(#original)))

#endif
