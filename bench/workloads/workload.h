/* What the workloads share.  Each is an ordinary flipgc program; the headers
 * under heaps/ stand in for <flipgc.h> to put it on other allocators. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include <flipgc.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* What the program promises to gc_init. */
#ifndef PROMISES
#define PROMISES GC_PRECISE
#endif

/* 1 if nothing collects, so that the workload has to free what it drops. */
#ifndef BY_HAND
#define BY_HAND 0
#endif

/* The driver takes this status to mean that the heap was too small. */
enum { EXIT_EXHAUSTED = 3 };

static inline int give_up(size_t size)
{
    (void)fprintf(stderr, "no room for %zu bytes\n", size);
    _Exit(EXIT_EXHAUSTED);
}

static inline void start_heap(void)
{
    gc_init(PROMISES);
    gc_on_exhausted(give_up);
}

/* A count from the command line; 1 if it is left out. */
static inline size_t count_argument(int argc, char **argv, int index)
{
    if (index >= argc)
        return 1;
    char *end;
    long count = strtol(argv[index], &end, 10);
    if (count < 1 || *end != '\0') {
        (void)fprintf(stderr, "%s: argument %d must be a count above 0\n",
                      argv[0], index);
        exit(2);
    }
    return (size_t)count;
}

/* A number below `bound`, from a linear congruential generator's top half. */
static inline size_t random_below(uint64_t *state, size_t bound)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (*state >> 32) * bound >> 32;
}

/* What an object counts for in live data, whichever allocator holds it. */
static inline size_t with_header(size_t size)
{
    return 8 + (size + 7) / 8 * 8;
}

static inline double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Every build of a workload must print the same. */
static inline void report(uint64_t checksum, size_t peak_live_bytes)
{
    printf("checksum %" PRIu64 "\nlive %zu\n", checksum, peak_live_bytes);
}

#endif
