/* What AddressSanitizer and Valgrind are told.  They are found at run time, so
 * the ordinary library serves programs that use them. */
#ifndef FG_OS_SANITIZER_H
#define FG_OS_SANITIZER_H

#include "base/base.h"

/* Whether either one is there.  fg_find_sanitizers sets it. */
extern FG_HIDDEN bool fg_sanitized;
void fg_find_sanitizers(void);

/* Has the program's uses of the range reported; or no longer. */
void fg_poison(struct range range);
void fg_unpoison(struct range range);

/* A part of the heap, where leak checkers are to look for pointers. */
void fg_announce_heap(struct range range);
void fg_announce_stack(struct range range);

/* Brackets a flip, which reads words that were never initialised. */
void fg_mute_sanitizers(bool muted);

/* The same word, but known to be initialised.  What is worked out from one that
 * is not would be reported wherever it was used after the flip. */
const void *fg_vouch_for(const void *word);

/* Whether local variables may live outside their thread's stack. */
bool fg_stacks_may_be_fake(void);

/* Whether a mapping is the tool's own, and holds nothing of the program's. */
bool fg_is_sanitizer_memory(struct range range);

#endif
