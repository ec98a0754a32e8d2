#include "launcher/launcher.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fputs("flipgc: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    exit(LAUNCHER_FAILED);
}

void set_variable(const char *name, const char *value)
{
    if (setenv(name, value, 1) != 0)
        fail("cannot set %s: %s", name, strerror(errno));
}

void *new_array(size_t count, size_t size)
{
    void *array = calloc(max_size(count, 1), size);
    if (array == NULL)
        fail("out of memory");
    return array;
}

/* The capacity is the next power of two, so it need not be kept. */
void *make_room(void *array, size_t count, size_t size)
{
    if (count != 0 && !is_power_of_two(count))
        return array;
    void *larger = reallocarray(array, max_size(2 * count, 1), size);
    if (larger == NULL)
        fail("out of memory");
    return larger;
}

void exit_after_printing(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("cannot write to standard output");
    exit(EXIT_SUCCESS);
}

int main(int argc, char **argv)
{
    struct plan plan = apply_options(argc, argv);
    char **command = plan.command;
    preload_library(&plan);
    warn_if_out_of_reach(command[0],
                         plan.replaces_boehm ? "collector" : "malloc");
    if (plan.status_for_leaks != 0)
        fork_under_watch(plan.status_for_leaks);
    execvp(command[0], command);

    int error = errno;
    fg_say("cannot run %s: %s", SHOWN(command[0]), strerror(error));
    return error == ENOENT ? NOT_FOUND : CANNOT_RUN;
}
