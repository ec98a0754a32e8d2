/* FLIPGC_LOG and FLIPGC_TRACE.  All of it needs the heap's lock. */
#ifndef FG_DEBUG_LOG_H
#define FG_DEBUG_LOG_H

#include "policy/record.h"

/* In `path`, %p stands for the process id. */
void fg_start_trace(const char *path);
void fg_restart_trace_in_child(void);

void fg_log_flip(const struct flip_record *flip);
void fg_log_summary(void);

#endif
