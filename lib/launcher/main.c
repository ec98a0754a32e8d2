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

int main(int argc, char **argv)
{
    char **command = apply_options(argc, argv);
    preload_library();
    warn_if_out_of_reach(command[0]);
    execvp(command[0], command);

    int error = errno;
    fg_say("cannot run %s: %s", SHOWN(command[0]), strerror(error));
    return error == ENOENT ? NOT_FOUND : CANNOT_RUN;
}
