/* Objects from every space of the heap, and how to count their deaths. */
#ifndef TESTS_WEAK_OBJECTS_H
#define TESTS_WEAK_OBJECTS_H

#include "api/suite.h"

enum { BATCH = 280, MILLION = 1000000 };

/* An object that starts with a node.  Its key decides whether it is typed,
 * untyped or atomic, and small, middling, large or aligned. */
node *new_object(long key);

/* An array of new_object(0) to new_object(count - 1). */
node **new_objects(long count);

/* Empties an array.  To drop it whole would let one stray word keep it all. */
void drop_all(node **objects, long count);

/* How many of the references have been cleared. */
long count_cleared(gc_weak *const *weaks, long count);

/* Without GC_PRECISE a few stray words may keep as many objects alive. */
#define assert_deaths(actual, expected)                                        \
    do {                                                                       \
        long died = (long)(actual);                                            \
        long most = (long)(expected);                                          \
        long spared = mode_is_precise() ? 0 : 16 + most / 1000;                \
        cr_assert(died <= most && died >= most - spared, "%ld died, not %ld",  \
                  died, most);                                                 \
    } while (0)

#endif
