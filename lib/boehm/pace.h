/* When to flip, and how large the heap is said to be.  All but the last need
 * the lock. */
#ifndef FG_BOEHM_PACE_H
#define FG_BOEHM_PACE_H

#include "policy/record.h"

/* Whether a flip should come before the heap has `size` more bytes in use.  The
 * calling thread is active. */
bool fg_cells_are_overspent(size_t size);

/* What may be allocated beyond the budget while an incremental cycle lasts. */
size_t fg_cell_runway(void);

/* Whether one should come at once, for finalizers to close files. */
bool fg_finalizers_hold_files(void);

/* Whether the program's limit allows so many more. */
bool fg_heap_may_grow(size_t size);

/* Sets the next budget, and gives back some of the memory beyond it. */
void fg_pace_after(const struct flip_record *flip);

/* If the heap has changed size: tells the program, and makes it executable if
 * that is wanted. */
void fg_note_heap_size(void);
size_t fg_boehm_heap_size(void);

#endif
