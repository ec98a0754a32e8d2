/* Seeded random numbers, the same on every platform. */
#ifndef TESTS_RANDOM_H
#define TESTS_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* Any value is a good seed: `struct rng rng = {seed};` */
struct rng {
    uint64_t state;
};

/* The SplitMix64 generator. */
static inline uint64_t random_word(struct rng *rng)
{
    uint64_t word = rng->state += 0x9e3779b97f4a7c15U;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9U;
    word = (word ^ word >> 27) * 0x94d049bb133111ebU;
    return word ^ word >> 31;
}

static inline size_t random_below(struct rng *rng, size_t bound)
{
    return random_word(rng) % bound;
}

#endif
