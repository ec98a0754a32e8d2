/* Where the program is, in a form that addr2line reads.  These may allocate and
 * take the loader's lock: not for use with the heap locked. */
#ifndef FG_OS_BACKTRACE_H
#define FG_OS_BACKTRACE_H

#include "os/base.h"

/* Loads the unwinder, so that a later backtrace need not. */
void fg_prepare_backtraces(void);

/* The return addresses of the calling thread, from `first` outwards. */
size_t fg_backtrace(void *first, void **addresses, size_t capacity);

/* Says "module+0xoffset" for an address in code, and the function if known. */
void fg_say_location(const char *code);

/* Writes the same for an address in a module's data.  False if it is in none.
 */
bool fg_name_address(const void *address, char *text, size_t size);

/* Has `handler` look at each invalid access first.  If it returns, the fault
 * goes to whatever the program had set up before. */
void fg_catch_faults(void (*handler)(char *address, char *code));

#endif
