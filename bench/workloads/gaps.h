/* The gaps between one thread's requests, by its own clock.  They are counted
 * in buckets at most 3% wide, so that timing allocates nothing. */
#ifndef BENCH_GAPS_H
#define BENCH_GAPS_H

#include "workload.h"

enum { GAP_BITS = 5, GAP_STEPS = 1 << GAP_BITS, GAP_BUCKETS = 64 * GAP_STEPS };

/* In nanoseconds. */
struct gaps {
    uint64_t latest_request;
    uint64_t longest;
    uint64_t counts[GAP_BUCKETS];
};

static inline uint64_t nanoseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* As a floating-point number: an exponent, and the bits after the first. */
static inline size_t gap_bucket(uint64_t gap)
{
    int shift = 63 - __builtin_clzll(gap | GAP_STEPS) - GAP_BITS;
    return (size_t)shift * GAP_STEPS + (gap >> shift);
}

static inline uint64_t longest_in_bucket(size_t bucket)
{
    size_t shift = bucket < GAP_STEPS ? 0 : bucket / GAP_STEPS - 1;
    return ((bucket - shift * GAP_STEPS + 1) << shift) - 1;
}

static inline void end_request(struct gaps *gaps)
{
    uint64_t now = nanoseconds_now();
    uint64_t gap = now - gaps->latest_request;
    gaps->latest_request = now;
    gaps->counts[gap_bucket(gap)]++;
    if (gap > gaps->longest)
        gaps->longest = gap;
}

/* A line for each bucket in use: the longest gap it can hold, and its count. */
static inline void print_gaps(const struct gaps *gaps)
{
    for (size_t bucket = 0; bucket < GAP_BUCKETS; bucket++) {
        uint64_t bound = longest_in_bucket(bucket);
        if (gaps->counts[bucket] != 0)
            printf("gaps %" PRIu64 " %" PRIu64 "\n",
                   bound < gaps->longest ? bound : gaps->longest,
                   gaps->counts[bucket]);
    }
}

#endif
