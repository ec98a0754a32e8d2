/* FLIPGC_VERIFY.  A mistake ends the program, with a message that names it. */
#ifndef FG_DEBUG_VERIFY_H
#define FG_DEBUG_VERIFY_H

#include "flip/state.h"

/* Checks every header and exact slot, `before` anything moves or after all. */
void fg_verify_heap(const struct flip *flip, bool before);

#endif
