/* Files and messages, by bare system calls: stdio locks and allocates, and
 * libc's open, read and write are points of cancellation. */
#ifndef FG_OS_FILE_H
#define FG_OS_FILE_H

#include "base/base.h"

/* A descriptor that exec closes, or -1. */
int fg_open(const char *path, int flags);
void fg_close(int fd);
bool fg_write(int fd, const char *text, size_t length);

/* These two call `take` on each item, and stop when it returns false.  They
 * return whether all were read and taken.  A line comes without its newline,
 * and a very long one without its end. */
bool fg_read_lines(const char *path, bool (*take)(char *line, void *context),
                   void *context);
/* The entries of a directory whose names are numbers. */
bool fg_list_numbers(const char *path, bool (*take)(int number, void *context),
                     void *context);

/* The start of a file, as a string. */
bool fg_read_text(const char *path, char *text, size_t size);

/* Writes "flipgc: ", the message and a newline to standard error. */
void fg_say(const char *format, ...) FG_PRINTF(1);
_Noreturn void fg_die(const char *format, ...) FG_PRINTF(1);

/* A user's text, with what is not printable ASCII as \xNN, and cut if long. */
struct escaped {
    char text[200];
};
struct escaped fg_escape(const char *text, size_t length);

#endif
