/* The program's side of GC_SET.  These need no lock. */
#ifndef FG_BARRIER_BARRIER_H
#define FG_BARRIER_BARRIER_H

#include "base/base.h"

/* In the pages that were stored to so often that the next flip scans them
 * whole.
 */
extern FG_HIDDEN size_t fg_unwatched_bytes;

/* Hears of a store to a WATCHED page, before it happens. */
void fg_note_store(const volatile void *slot, size_t size);

/* Stands for that on every slot of an object, if it is an old one. */
void fg_remember_object(const void *object);

/* memmove, with the barrier for all that it writes. */
void fg_copy_with_barrier(char *to, const char *from, size_t size);

/* Whether the program has ever called gc_remember. */
extern FG_HIDDEN bool fg_has_remembered;

#endif
