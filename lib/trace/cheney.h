/* The one tracing loop.  It copies what is on movable pages, and marks the rest
 * of what is condemned in place. */
#ifndef FG_TRACE_CHENEY_H
#define FG_TRACE_CHENEY_H

#include "space/object.h"

/* Forwards exact slots, and pins what ambiguous words point at. */
extern FG_HIDDEN gc_visitor fg_forwarder;

/* Scans until all that has been reached has been scanned. */
void fg_scan(void);

/* Scans every marked object again, for the sake of what moves after a survey.
 */
void fg_scan_kept_objects(void);

#endif
