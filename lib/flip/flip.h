/* The flip. */
#ifndef FG_FLIP_FLIP_H
#define FG_FLIP_FLIP_H

#include "policy/record.h"

/* Flips, or says in the log why it cannot.  It needs the heap's lock.
 * `arguments` stay alive and in place, and lie in the frame of the public call.
 */
bool fg_flip(enum flip_kind kind, const void *const *arguments);

#endif
