/* flipgc(1): runs a program with libflipgc-malloc preloaded. */
#ifndef FG_LAUNCHER_LAUNCHER_H
#define FG_LAUNCHER_LAUNCHER_H

#include "os/file.h"

/* The user's text, fit to print. */
#define SHOWN(string) (fg_escape(string, SIZE_MAX).text)

/* The statuses of env(1), which stay clear of the program's own. */
enum { LAUNCHER_FAILED = 125, CANNOT_RUN = 126, NOT_FOUND = 127 };

/* Prints one line and exits with LAUNCHER_FAILED. */
_Noreturn void fail(const char *format, ...)
    __attribute__((format(printf, 1, 2)));

void set_variable(const char *name, const char *value);

/* Turns the options into FLIPGC_ variables, and returns the command. */
char **apply_options(int argc, char **argv);

/* Puts the library at the head of LD_PRELOAD. */
void preload_library(void);

/* Says so if the loader is going to ignore LD_PRELOAD for this program. */
void warn_if_out_of_reach(const char *program);

#endif
