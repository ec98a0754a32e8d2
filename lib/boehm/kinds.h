/* Boehm's kinds of object, and the descriptors that say where their pointers
 * are. */
#ifndef FG_BOEHM_KINDS_H
#define FG_BOEHM_KINDS_H

#include "boehm/abi.h"
#include "space/cell.h"

/* Programs know these by number. */
enum {
    ATOMIC,
    NORMAL,
    UNCOLLECTABLE,
    ATOMIC_UNCOLLECTABLE,
    TYPED,
    TYPED_ARRAY
};

/* What ends a cell of the last two kinds.  TYPED has only the last word. */
struct array_layout {
    size_t count;
    size_t stride;
    size_t descriptor;
};

extern FG_HIDDEN struct cell_kind fg_kinds[CELL_KINDS];

/* Makes the kinds above.  It needs the lock. */
void fg_make_first_kinds(void);

#endif
