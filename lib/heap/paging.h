/* Whether malloc's new memory should have huge pages.  They save much time in a
 * program that fills its blocks, and waste much memory in one that does not.
 * So some is always handed out in small pages, and how much of that the program
 * touches decides.  All of this needs the heap's lock. */
#ifndef FG_HEAP_PAGING_H
#define FG_HEAP_PAGING_H

#include "base/base.h"

/* Whether the next `size` bytes should, in a heap that has `used`. */
bool fg_grant_huge_pages(size_t size, size_t used);

/* Takes note of untouched memory that is handed out in small pages. */
void fg_sample_small_pages(struct range range);

#endif
