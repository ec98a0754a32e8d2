/* One suite runs in each of the collector's modes: the variable TEST_MODE is
 * "default" (or unset), "precise", "generational" or "precise-generational".
 * A test that keeps both promises of gc_init is right in all four. */
#ifndef TESTS_MODE_H
#define TESTS_MODE_H

#include <stdbool.h>

/* The flags that TEST_MODE stands for.  A misspelt mode ends the program. */
unsigned mode_flags(void);
bool mode_is_precise(void);
bool mode_is_generational(void);

/* Calls gc_init with those flags, or ends the program. */
void start_in_mode(void);

/* A Criterion suite whose tests start in that mode and have a timeout. */
#define MODAL_SUITE(name) TestSuite(name, .init = start_in_mode, .timeout = 120)

#endif
