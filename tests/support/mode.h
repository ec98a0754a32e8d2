/* One suite runs in each of the collector's modes: the variable TEST_MODE is
 * "default" (or unset), "precise", "generational" or "precise-generational".
 * A test that keeps both promises of gc_init is right in all four.  A fifth,
 * "preloaded", is for programs that run with libflipgc-malloc preloaded.
 * With "-sliced" after it, a mode collects in the shortest slices there are. */
#ifndef TESTS_MODE_H
#define TESTS_MODE_H

#include <stdbool.h>
#include <stddef.h>

/* The flags that TEST_MODE stands for.  A misspelt mode ends the program. */
unsigned mode_flags(void);
bool mode_is_precise(void);
bool mode_is_generational(void);
bool mode_is_preloaded(void);
bool mode_is_sliced(void);

/* Calls gc_init with those flags, or ends the program. */
void start_in_mode(void);

/* Untyped memory: from malloc once the program has started as preloaded, and
 * otherwise from gc_malloc. */
extern bool uses_malloc;
void *allocate_untyped(size_t size);

/* A Criterion suite whose tests start in that mode and have a timeout. */
#define MODAL_SUITE(name) TestSuite(name, .init = start_in_mode, .timeout = 120)

#endif
