/* The one rule for ambiguous roots: every private page that the process has
 * written to, less the collector's own and what is named here. */
#ifndef FG_ROOTS_PROCESS_H
#define FG_ROOTS_PROCESS_H

#include "roots/scan.h"

/* Forgets the ranges to skip. */
void fg_begin_process_scan(void);

/* A NULL start stands for that of the mapping in which the range ends. */
void fg_skip_in_process(struct range range);

bool fg_scan_process(struct root_scan *scan);

/* What that would look at, written or not.  It needs no stopped world. */
typedef bool root_range_fn(const struct mapping *mapping, struct range range,
                           void *context);
bool fg_each_root_range(root_range_fn *take, void *context);

#endif
