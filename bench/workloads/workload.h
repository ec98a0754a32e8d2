/* What the workloads share.  Each is an ordinary flipgc program; the headers
 * under heaps/ stand in for <flipgc.h> to put it on other allocators. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include <flipgc.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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

enum { MAX_SCALE = 1000 };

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

/* The first argument, which multiplies the data and the work; 1 if it is left
 * out.  A fraction makes a run that is quick enough to check under stress. */
static inline double scale_argument(int argc, char **argv)
{
    if (argc < 2)
        return 1;
    char *end;
    double scale = strtod(argv[1], &end);
    if (!(scale > 0 && scale <= MAX_SCALE) || *end != '\0') {
        (void)fprintf(stderr, "%s: the scale must be above 0 and at most %d\n",
                      argv[0], MAX_SCALE);
        exit(2);
    }
    return scale;
}

/* Never 0. */
static inline size_t scaled(size_t count, double scale)
{
    double product = (double)count * scale;
    return product < 1 ? 1 : (size_t)product;
}

/* The depth of a binary tree, less one for each halving of the scale. */
static inline int scaled_depth(int depth, double scale)
{
    size_t leaves = scaled((size_t)1 << depth, scale);
    while (((size_t)1 << depth) > leaves)
        depth--;
    return depth;
}

/* A number below `bound`, from a linear congruential generator's top half. */
static inline size_t random_below(uint64_t *state, size_t bound)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (*state >> 32) * bound >> 32;
}

static inline size_t random_between(uint64_t *state, size_t least, size_t most)
{
    return least + random_below(state, most - least + 1);
}

/* A string that takes `size` bytes, at least 2, with its terminator. */
static inline char *new_text(size_t size)
{
    char *text = gc_malloc_atomic(size);
    memset(text, 'a' + (int)(size % 16), size - 1);
    text[size - 1] = '\0';
    return text;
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
