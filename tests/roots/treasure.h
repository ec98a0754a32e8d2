/* A treasure is an object with exactly one pointer to it, in a place that a
 * scenario chose.  That it dies when the place is wiped shows that nothing else
 * kept it alive. */
#ifndef TESTS_ROOTS_TREASURE_H
#define TESTS_ROOTS_TREASURE_H

#include "scenarios.h"
#include "support/memory.h"
#include "support/require.h"

enum { TREASURE_SIZE = 208 };

/* Makes a treasure, and stores its address, plus `offset`, in `place`. */
void bury(void *volatile *place);
void bury_displaced(void *volatile *place, uintptr_t offset);

/* Leaks 200 MB in a bounded footprint.  Every treasure must be intact. */
void check_treasures_survive(void);

/* Wipes the places, which must still exist.  Every treasure must die. */
void check_treasures_die(void);

/* Both, in turn. */
void check_treasures(void);

#endif
