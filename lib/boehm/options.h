/* What the program has set through calls, beside the variables of abi.h. */
#ifndef FG_BOEHM_OPTIONS_H
#define FG_BOEHM_OPTIONS_H

#include "boehm/abi.h"

struct boehm_options {
    size_t max_heap;     /* 0 for none */
    size_t least_heap;   /* it may grow to this size without a flip */
    size_t least_budget; /* in bytes */
    size_t bytes_per_finalizer;
    unsigned long time_limit_ns; /* beyond GC_time_limit */
    int only_explicit_flips;
    int always_unmaps;
    int is_executable;   /* the heap */
    bool has_time_limit; /* the program has set one, if only to "unlimited" */
    bool is_incremental;
    bool forbids_incremental;

    notify_fn *on_start;
    event_fn *on_event;
    thread_event_fn *on_thread_event;
    stop_fn *should_stop;
    warn_fn *warn;
    object_fn *on_finalizable;
    toggle_fn *toggle_status;
    root_filter_fn *library_has_roots;
};
extern FG_HIDDEN struct boehm_options fg_boehm;

/* Takes options from the GC_ variables of the environment.  It needs the lock.
 */
void fg_read_boehm_environment(void);

/* Sets MAX_PAUSE from the time limit, in incremental mode.  Likewise. */
void fg_apply_time_limit(void);

/* Passes a warning to the program's function.  The format takes one word. */
void fg_warn(const char *format, size_t argument);

/* Tells the program's function, and ends the program. */
_Noreturn void fg_abort(const char *format, ...) FG_PRINTF(1);

#endif
