#ifndef FG_OS_ENVIRONMENT_H
#define FG_OS_ENVIRONMENT_H

#include <stddef.h>
#include <sys/auxv.h>
#include <unistd.h>

/* NULL in a set-uid program, and before libc has started. */
static inline char **fg_trusted_environment(void)
{
    return getauxval(AT_SECURE) == 0 ? environ : NULL;
}

#endif
