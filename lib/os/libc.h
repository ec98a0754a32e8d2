/* Changing the loaded libc, where standing in front of it is not enough.  If
 * the system forbids a change, libc stays as it was. */
#ifndef FG_OS_LIBC_H
#define FG_OS_LIBC_H

#include "base/base.h"

/* Has the loader give this library's function in place of libc's function of
 * the same name, even to a search that starts at libc.  That is done for those
 * that `wanted` accepts, provided that this library was loaded before libc. */
void fg_redirect_libc(bool (*wanted)(const char *name, const void *libcs));

/* Replaces each `functions[i][0]` with `functions[i][1]` in the named table of
 * a stream's operations. */
void fg_redirect_streams(const char *table, void *const functions[][2],
                         size_t count);

#endif
