/* Flips under Boehm's rules.  Both need the lock. */
#ifndef FG_BOEHM_COLLECT_H
#define FG_BOEHM_COLLECT_H

#include "base/base.h"

void fg_attach_to_flips(void);

/* Flips, unless the program has forbidden it.  The calling thread is active. */
bool fg_collect_cells(void);

#endif
