#include "os/limits.h"

#include "os/file.h"
#include "os/sandbox.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* Version 2 says "max" for no limit, and version 1 a number near 2^63. */
static size_t read_limit(const char *mount, const char *group, const char *file)
{
    char path[1024];
    char text[32];
    snprintf(path, sizeof path, "%s%s/%s", mount, group, file);
    size_t limit =
        fg_read_text(path, text, sizeof text) ? strtoul(text, NULL, 10) : 0;
    return limit == 0 || limit >> 60 != 0 ? SIZE_MAX : limit;
}

/* In a container the mount's root is the group itself, whatever its name. */
static size_t least_limit(const char *mount, char *group, const char *file)
{
    size_t limit = read_limit(mount, group, file);
    for (char *slash; (slash = strrchr(group, '/')) != NULL;) {
        *slash = '\0';
        limit = min_size(limit, read_limit(mount, group, file));
    }
    return limit;
}

struct search {
    const char *file;     /* in version 2 */
    const char *old_file; /* in version 1, or NULL */
    size_t limit;
};

/* A line is "number:controllers:group".  Version 2 lists no controllers. */
static bool take_group(char *line, void *context)
{
    struct search *search = context;
    char *controllers = strchr(line, ':');
    char *group = controllers != NULL ? strchr(++controllers, ':') : NULL;
    if (group == NULL)
        return true;
    *group++ = '\0';
    size_t limit = SIZE_MAX;
    if (*controllers == '\0')
        limit = least_limit("/sys/fs/cgroup", group, search->file);
    else if (strstr(controllers, "memory") != NULL && search->old_file != NULL)
        limit = least_limit("/sys/fs/cgroup/memory", group, search->old_file);
    search->limit = min_size(search->limit, limit);
    return true;
}

static size_t search_groups(const char *file, const char *old_file)
{
    struct search search = {file, old_file, SIZE_MAX};
    if (!fg_is_sandboxed())
        fg_read_lines("/proc/self/cgroup", take_group, &search);
    return search.limit;
}

size_t fg_cgroup_limit(void)
{
    return search_groups("memory.max", "memory.limit_in_bytes");
}

size_t fg_cgroup_throttle(void)
{
    return search_groups("memory.high", NULL);
}

size_t fg_address_limit(void)
{
    static size_t last_known = SIZE_MAX;
    if (fg_is_sandboxed())
        return last_known;
    struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit data = space;
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    last_known = min_size(space.rlim_cur, data.rlim_cur);
    return last_known;
}
