/* Where a flip starts from.  The world is stopped for all of this. */
#ifndef FG_ROOTS_ROOTS_H
#define FG_ROOTS_ROOTS_H

#include "roots/scan.h"

/* NULL, or why some may have been missed.  The caller's stack comes last. */
const char *fg_scan_ambiguous_roots(struct root_scan *scan);

/* It follows the scan above, which decides whether frames can be trusted. */
void fg_visit_exact_roots(const struct root_scan *scan, gc_visitor *visitor);

/* A block that no flip may free, or read directly. */
bool fg_is_root_block(const struct root_scan *scan, const struct block *block);

#endif
