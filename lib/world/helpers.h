/* Putting stopped threads to work, so that the library needs none of its own.
 */
#ifndef FG_WORLD_HELPERS_H
#define FG_WORLD_HELPERS_H

#include "base/base.h"

/* Offers seats 1 to `count`, or fewer if the process has too few processors or
 * no memory.  A stopped thread that takes one calls `function` on a stack of
 * the collector's, with every signal blocked.  It may be that none comes. */
void fg_call_helpers(unsigned count, void (*function)(unsigned seat));

/* Withdraws the offer, and waits for those that took it to return. */
void fg_dismiss_helpers(void);

/* For a thread that is stopped. */
void fg_help_if_called(void);

#endif
