/* Starts the Boehm collector, and has it write its pauses to the file that
 * FLIPGC_TRACE names, so that the driver reads both collectors alike. */
#include "flipgc.h"

#include <gc/gc_inline.h>
#include <gc/gc_mark.h>
#include <stdlib.h>
#include <time.h>

static FILE *trace;
static gc_exhausted_fn exhausted;

static void *out_of_memory(size_t size)
{
    if (exhausted != NULL)
        exhausted(size);
    return NULL;
}

gc_exhausted_fn gc_on_exhausted(gc_exhausted_fn handler)
{
    gc_exhausted_fn previous = exhausted;
    exhausted = handler;
    return previous;
}

int gc_set_finalizer(void *object, GC_finalization_proc finalizer, void *data)
{
    GC_register_finalizer_no_order(object, finalizer, data, NULL, NULL);
    return 0;
}

gc_weak *gc_weak_new(void *object)
{
    gc_weak *weak = GC_malloc_atomic(sizeof *weak);
    *weak = object;
    GC_general_register_disappearing_link(weak, object);
    return weak;
}

/* The sweep is lazy, so most of it falls outside these pauses. */
static void trace_pause(GC_EventType event)
{
    static struct timespec start;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (event == GC_EVENT_START)
        start = now;
    else if (event == GC_EVENT_END)
        (void)fprintf(trace, "{\"ph\":\"X\",\"dur\":%.3f},\n",
                      (double)(now.tv_sec - start.tv_sec) * 1e6 +
                          (double)(now.tv_nsec - start.tv_nsec) / 1e3);
}

__attribute__((constructor)) static void start_boehm(void)
{
    GC_INIT();
    GC_set_oom_fn(out_of_memory);
    /* Or else a heap of fixed size fails with garbage still in it. */
    GC_set_max_retries(2);
    GC_set_warn_proc(GC_ignore_warn_proc);
    /* Version 8.2 reuses no half-empty block of a kind until its global path
     * has allocated one, and a heap that starts large never takes that path. */
    (void)GC_generic_malloc(1, GC_I_NORMAL);
    (void)GC_generic_malloc(1, GC_I_PTRFREE);

    const char *name = getenv("FLIPGC_TRACE");
    trace = name == NULL ? NULL : fopen(name, "w");
    if (trace != NULL)
        GC_set_on_collection_event(trace_pause);
}
