/* The instructions with which memcpy and memset go a byte at a time. */
#ifndef FG_OS_REPEAT_H
#define FG_OS_REPEAT_H

#include <ucontext.h>

/* If the thread was interrupted in the middle of a word of the heap, does the
 * rest of that word for it.  A flip would otherwise follow half a pointer, or
 * change the half that is yet to be copied.  It is for the signal's handler. */
void fg_finish_word(const ucontext_t *context);

#endif
