/* `forward`, in full: for every space and every kind of page. */
#ifndef FG_TRACE_FORWARD_H
#define FG_TRACE_FORWARD_H

#include "base/base.h"

/* Keeps what the slot points at, and rewrites the slot if that has moved. */
void fg_forward(any_pointer *slot);

/* The condemned object that an exact slot with this value keeps alive, or NULL.
 */
char *fg_condemned_target(char *value);

/* What that slot would hold after the flip; NULL if its object is not reached.
 */
char *fg_survivor(char *value);

#endif
