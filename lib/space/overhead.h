/* Memory outside the heap that grows with the program's calls: the tables of
 * finalizers, weak references and roots.  It counts as used, against the limit,
 * and as spent, towards the next flip.  All of this needs the heap's lock. */
#ifndef FG_SPACE_OVERHEAD_H
#define FG_SPACE_OVERHEAD_H

#include "os/memory.h"

/* Changes what one module holds, which it keeps in *account. */
void fg_set_overhead(size_t *account, size_t bytes);

/* The calls that add to a table cannot flip.  So they may overdraw, and the
 * next allocation makes up for it, until the tables alone fill the limit. */
bool fg_overhead_may_grow(void);

/* A region's first pages are mapped long before they are touched. */
FG_INLINE size_t overhead_of(const struct region *region)
{
    return excess(region->mapped, 64 * KB);
}

#endif
