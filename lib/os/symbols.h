/* Names for addresses.  This takes the loader's lock, and reads a file. */
#ifndef FG_OS_SYMBOLS_H
#define FG_OS_SYMBOLS_H

#include "os/file.h"

/* Writes "module+0xoffset", which addr2line reads, and then "(name)" if the
 * module names that function or variable.  False if it is in no module. */
bool fg_name_address(const void *address, char *text, size_t size);

/* The symbol that covers `offset` in an ELF file, or the empty string. */
struct escaped fg_name_in_file(const char *path, size_t offset);

/* Whether both are in one shared library. */
bool fg_share_library(const void *first, const void *second);

#endif
