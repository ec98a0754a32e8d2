/* flipgc(1): runs a program with libflipgc-malloc or libgc preloaded. */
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

/* Zeroed memory; and `array` with room for one element more than `count`.  Both
 * exit if there is none. */
void *new_array(size_t count, size_t size);
void *make_room(void *array, size_t count, size_t size);
#define PUSH(array, count, ...)                                                \
    ((array) = make_room(array, count, sizeof *(array)),                       \
     (array)[(count)++] = (__VA_ARGS__))

/* Exits, with success unless standard output could not be written. */
_Noreturn void exit_after_printing(void);

/* What the options ask of the launcher itself. */
struct plan {
    char **command;
    int status_for_leaks; /* or 0 */
    bool replaces_boehm;  /* and not malloc */
};

/* Turns the other options into FLIPGC_ variables.  It exits after one that runs
 * no program. */
struct plan apply_options(int argc, char **argv);

/* A socket that is bound to socket_numbered(*number), which it chooses. */
int open_socket(int type, uint64_t *number);

/* Returns in a child.  The parent exits when that does, and as it does, unless
 * some process has reported leaks. */
void fork_under_watch(int status_for_leaks);

/* Puts the library at the head of LD_PRELOAD. */
void preload_library(const struct plan *plan);

/* Says so if the loader is going to ignore LD_PRELOAD for this program. */
void warn_if_out_of_reach(const char *program, const char *allocator);

#endif
