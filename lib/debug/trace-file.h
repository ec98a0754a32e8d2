/* A trace replaces only an empty file or an earlier trace, so that no slip in
 * naming it destroys anything. */
#ifndef FG_DEBUG_TRACE_FILE_H
#define FG_DEBUG_TRACE_FILE_H

#include "os/file.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define TRACE_START "{\"traceEvents\":[\n{\"name\":\"process_name\","

/* %p in the pattern stands for the process id. */
FG_INLINE void name_trace_file(char *path, size_t size, const char *pattern)
{
    const char *mark = strstr(pattern, "%p");
    if (mark != NULL)
        snprintf(path, size, "%.*s%d%s", (int)(mark - pattern), pattern,
                 getpid(), mark + 2);
    else
        snprintf(path, size, "%s", pattern);
}

FG_INLINE bool trace_would_destroy(const char *path)
{
    struct stat status;
    char start[sizeof TRACE_START];
    if (stat(path, &status) != 0)
        return false;
    return S_ISBLK(status.st_mode) ||
           (S_ISREG(status.st_mode) && status.st_size != 0 &&
            !(fg_read_text(path, start, sizeof start) &&
              strcmp(start, TRACE_START) == 0));
}

#endif
