/* Finding the library that belongs with this launcher. */
#include "launcher/launcher.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct library {
    const char *built;     /* its path from the top of the build tree */
    const char *installed; /* and from LIBDIR */
};

static const struct library for_malloc = {".libs/" SONAME, SONAME};
static const struct library for_boehm = {"lib/boehm/.libs/libgc.so.1",
                                         "flipgc/libgc.so.1"};

static bool find_in(const char *folder, const char *below, const char *name,
                    char library[PATH_MAX])
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s%s", folder, below, name);
    return length < PATH_MAX && realpath(path, library) != NULL;
}

/* In the build tree, or in an installed tree, which may have been moved. */
static bool find_nearby(const struct library *wanted, char library[PATH_MAX])
{
    char folder[PATH_MAX];
    if (realpath("/proc/self/exe", folder) == NULL)
        return false;
    *strrchr(folder, '/') = '\0';
    return find_in(folder, "", wanted->built, library) ||
           find_in(folder, "../lib/", wanted->installed, library);
}

/* The loader takes a preloaded libgc.so.1 for the one that the program needs,
 * whatever its run path says. */
void preload_library(const struct plan *plan)
{
    const struct library *wanted =
        plan->replaces_boehm ? &for_boehm : &for_malloc;
    char library[PATH_MAX];
    if (!find_nearby(wanted, library) &&
        !find_in(LIBDIR, "", wanted->installed, library))
        fail("cannot find %s in " LIBDIR, wanted->installed);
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
