/* What the program has asked for.  It changes only with the heap locked. */
#ifndef FG_HEAP_SETTINGS_H
#define FG_HEAP_SETTINGS_H

#include "base/base.h"

struct settings {
    /* The options of gc_set_option. */
    size_t max_heap;
    size_t min_heap;
    size_t heap_growth;
    size_t stress;
    size_t verify;
    size_t log;
    size_t ignore_free;
    size_t leaks;
    size_t reclaim; /* an enum gc_reclaim */
    size_t tagged_pointers;
    size_t max_pause;     /* in nanoseconds; 0 puts throughput first */
    size_t workers;       /* 0 leaves the number to the collector */
    size_t profile;       /* FLIPGC_PROFILE, which has no constant */
    bool max_heap_is_set; /* or else the control group decides */

    /* The promises of gc_init. */
    bool precise;
    bool generational;

    bool serves_malloc;
    bool uses_epoll;
};
extern FG_HIDDEN struct settings fg_settings;

#endif
