/* The one tracing loop.  It copies what is on movable pages, and marks the rest
 * of what is condemned in place. */
#ifndef FG_COLLECT_CHENEY_H
#define FG_COLLECT_CHENEY_H

#include "collect/flip.h"

void fg_open_to_space(const struct flip *flip);
void fg_close_to_space(struct flip *flip);

/* Forwards exact slots, and pins what ambiguous words point at. */
extern FG_HIDDEN gc_visitor fg_forwarder;
void fg_forward(any_pointer *slot);

/* Scans until all that has been reached has been scanned. */
void fg_scan(void);

/* Scans every marked object again, for the sake of what moves after a survey.
 */
void fg_scan_kept_objects(void);

/* The condemned object that an exact slot with this value keeps alive, or NULL.
 */
char *fg_condemned_target(char *value);

/* What that slot would hold after the flip; NULL if its object is not reached.
 */
char *fg_survivor(char *value);

#endif
