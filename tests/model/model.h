/* Drives the whole interface by a script, keeps its own picture of the graph,
 * and aborts as soon as the heap and the picture differ. */
#ifndef TESTS_MODEL_H
#define TESTS_MODEL_H

#include "support/random.h"

#include <stdbool.h>

/* Any bytes are a script.  Without `bytes`, they come from `rng`. */
struct script {
    size_t length;
    const uint8_t *bytes;
    struct rng rng;
};

enum company {
    ALONE,         /* it may change options, and knows what must have died */
    AMONG_THREADS, /* flips and finalizers may come at any time */
    UNDER_FAULTS   /* and any call may fail with ENOMEM */
};

/* Threads that run scripts at the same time take different seats. */
enum { SEATS = 8 };
void run_script(struct script script, size_t seat, enum company company);

/* Runs one script on each of some threads, with the seeds from `seed` on. */
void run_scripts_together(size_t threads, uint64_t seed, size_t length);

#endif
