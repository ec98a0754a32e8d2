/* Where the program is, in a form that addr2line reads.  These may allocate and
 * take the loader's lock: only the last is for use with the heap locked. */
#ifndef FG_OS_BACKTRACE_H
#define FG_OS_BACKTRACE_H

#include "base/base.h"

/* Loads the unwinder, so that a later backtrace need not. */
void fg_prepare_backtraces(void);

/* The return addresses of the calling thread, from `first` outwards. */
size_t fg_backtrace(void *first, void **addresses, size_t capacity);

/* Says "module+0xoffset" for an address in code, and the function if known. */
void fg_say_location(const char *code);

/* Ends the program, after the backtrace from the instruction that faulted, or
 * for NULL from the call into the library.  It needs the unwinder loaded. */
_Noreturn void fg_abort_with_backtrace(char *fault);

/* Has that call `release` first, to let go of any threads that are stopped. */
void fg_before_backtrace(void (*release)(void));

#endif
