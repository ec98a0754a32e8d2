/* A seccomp filter may kill the process for any system call that its author did
 * not foresee, and the author foresaw only those of glibc's malloc. */
#ifndef FG_OS_SANDBOX_H
#define FG_OS_SANDBOX_H

#include "base/base.h"

/* Whether the program has installed a filter.  This makes no system call, and
 * the answer does not change while the heap is locked. */
bool fg_is_sandboxed(void);
void fg_note_sandbox(void);

#endif
