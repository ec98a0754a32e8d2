/* Boehm's finalizers, which run in the order of the pointers between objects.
 */
#ifndef FG_BOEHM_FINALIZERS_H
#define FG_BOEHM_FINALIZERS_H

#include "trace/tracer.h"

/* These three are for a flip.  The first shows the finalizers' data, and the
 * objects that wait for theirs. */
void fg_visit_finalizer_roots(gc_visitor *visitor);

/* Queues the finalizers whose turn has come, and marks all that they can reach.
 */
void fg_queue_finalizers(struct tracer *tracer);

/* Calls the program's hooks for what that found, once the world runs again. */
void fg_report_finalizers(void);

/* How many have been registered since then. */
size_t fg_count_new_finalizers(void);

/* Without the lock: runs those that are queued, or tells the notifier. */
void fg_attend_to_finalizers(void);

#endif
