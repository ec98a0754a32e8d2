/* Finding the library that belongs with this launcher. */
#include "launcher/launcher.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool find_in(const char *folder, const char *below,
                    char library[PATH_MAX])
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s" SONAME, folder, below);
    return length < PATH_MAX && realpath(path, library) != NULL;
}

/* In the build tree, or in an installed tree, which may have been moved. */
static bool find_nearby(char library[PATH_MAX])
{
    char folder[PATH_MAX];
    if (realpath("/proc/self/exe", folder) == NULL)
        return false;
    *strrchr(folder, '/') = '\0';
    return find_in(folder, ".libs/", library) ||
           find_in(folder, "../lib/", library);
}

void preload_library(void)
{
    char library[PATH_MAX];
    if (!find_nearby(library) && !find_in(LIBDIR, "", library))
        fail("cannot find " SONAME " in " LIBDIR);
    if (strpbrk(library, " :") != NULL)
        fail("cannot preload %s: the loader splits it at a space or colon",
             SHOWN(library));

    const char *others = getenv("LD_PRELOAD");
    bool alone = others == NULL || *others == '\0';
    char *list = NULL;
    if (asprintf(&list, "%s%s%s", library, alone ? "" : ":",
                 alone ? "" : others) < 0)
        fail("out of memory");
    set_variable("LD_PRELOAD", list);
    free(list);
}
