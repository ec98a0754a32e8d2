/* Disappearing links and toggle references.  All of this needs the lock. */
#ifndef FG_BOEHM_LINKS_H
#define FG_BOEHM_LINKS_H

#include "trace/tracer.h"

/* Before a flip: asks the program which toggle references are strong. */
void fg_update_toggles(void);
void fg_visit_strong_toggles(gc_visitor *visitor);

/* After the trace from the roots; and after that from finalizable objects. */
void fg_clear_short_links(const struct trace *trace);
void fg_clear_long_links(const struct trace *trace);

#endif
