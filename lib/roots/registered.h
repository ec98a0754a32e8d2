/* The roots, pins and ranges that the program has named.  All of this needs the
 * heap's lock.  Those that return int give 0 or an errno. */
#ifndef FG_ROOTS_REGISTERED_H
#define FG_ROOTS_REGISTERED_H

#include "roots/scan.h"

int fg_register_slot(void *slot);
int fg_unregister_slot(void *slot);
int fg_register_pin(const void *object);
int fg_unregister_pin(const void *object);
int fg_register_range(struct range range, bool excluded);
int fg_unregister_range(const void *start);

/* The second does the first too. */
void fg_skip_excluded_ranges(void);
void fg_scan_registered(struct root_scan *scan);
void fg_visit_registered_slots(gc_visitor *visitor);

#endif
