/* Running incremental cycles in the shortest slices, and seeing that they run.
 */
#ifndef TESTS_CYCLE_SLICES_H
#define TESTS_CYCLE_SLICES_H

#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/require.h"

#include <criterion/criterion.h>

/* Starts the mode with the least FLIPGC_MAX_PAUSE, and captures the log.  It
 * skips a test that needs the kernel's help where there is none. */
void start_slicing(void);
#define SLICED_SUITE(name)                                                     \
    TestSuite(name, .init = start_slicing, .timeout = 120)

/* How often the log has said this. */
size_t count_in_log(const char *text);

uint64_t major_flips(void);

/* Makes garbage until so many more cycles have ended.  Of two, the second has
 * begun after the call. */
void allocate_through_cycles(unsigned count);

/* Ends the program unless every major flip so far was a cycle. */
void require_only_cycles(void);

#endif
