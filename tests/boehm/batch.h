/* A conservative collector may keep any one object by accident.  So a scenario
 * makes a batch, and requires that all of it lives or that nearly all dies. */
#ifndef TESTS_BOEHM_BATCH_H
#define TESTS_BOEHM_BATCH_H

#include "scenarios.h"
#include "support/memory.h"
#include "support/require.h"

#define GC_THREADS
#include <gc/gc.h>
#include <gc/gc_mark.h>

enum { BATCH = 200, STRAYS = 10, OBJECT_SIZE = 40 };

struct batch {
    GC_hidden_pointer links[BATCH];
};

/* A new object with a pattern in it, which the batch watches as its `i`th. */
void *watched(struct batch *batch, size_t i);

/* Fills the batch, and stores a pointer to each object in `slots`. */
void fill(struct batch *batch, void **slots);

/* Both collect first. */
bool is_kept(const struct batch *batch);
bool is_reclaimed(const struct batch *batch);

void collect(void);

/* Allocates and drops so many bytes, in small objects of both main kinds. */
void churn(size_t bytes);

#endif
