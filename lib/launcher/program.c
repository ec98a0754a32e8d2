/* Some programs never load the library, and nothing else would say so: a
 * leak report that is missing looks like one that is clean. */
#include "launcher/launcher.h"

#include <elf.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static bool is_runnable(const char *path, struct stat *status)
{
    return stat(path, status) == 0 && S_ISREG(status->st_mode) &&
           access(path, X_OK) == 0;
}

/* The file that execvp is going to choose. */
static bool locate(const char *program, char path[PATH_MAX],
                   struct stat *status)
{
    const char *folders = strchr(program, '/') != NULL ? "" : getenv("PATH");
    if (folders == NULL)
        folders = "/bin:/usr/bin";
    do {
        int length = (int)strcspn(folders, ":");
        if (snprintf(path, PATH_MAX, "%.*s%s%s", length, folders,
                     length > 0 ? "/" : "", program) < PATH_MAX &&
            is_runnable(path, status))
            return true;
        folders += length;
    } while (*folders++ != '\0');
    return false;
}

static bool changes_identity(const struct stat *status)
{
    return ((status->st_mode & S_ISUID) != 0 && status->st_uid != getuid()) ||
           ((status->st_mode & S_ISGID) != 0 && status->st_gid != getgid());
}

/* They give root nothing new, and then the loader trusts the environment. */
static bool gains_capabilities(const char *path)
{
    return getuid() != 0 && getxattr(path, "security.capability", NULL, 0) > 0;
}

static bool is_static(int file)
{
    Elf64_Ehdr header;
    if (pread(file, &header, sizeof header, 0) != sizeof header ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
        header.e_ident[EI_CLASS] != ELFCLASS64)
        return false;
    for (size_t i = 0; i < header.e_phnum; i++) {
        Elf64_Phdr segment;
        off_t offset = (off_t)(header.e_phoff + i * sizeof segment);
        if (pread(file, &segment, sizeof segment, offset) != sizeof segment ||
            segment.p_type == PT_INTERP)
            return false;
    }
    return true;
}

static const char *obstacle(const char *path, const struct stat *status)
{
    if (changes_identity(status))
        return "is set-uid or set-gid";
    if (gains_capabilities(path))
        return "has file capabilities";
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return NULL;
    bool linked_statically = is_static(file);
    close(file);
    return linked_statically ? "is linked statically" : NULL;
}

void warn_if_out_of_reach(const char *program, const char *allocator)
{
    char path[PATH_MAX];
    struct stat status;
    const char *reason =
        locate(program, path, &status) ? obstacle(path, &status) : NULL;
    if (reason != NULL)
        fg_say("%s %s, so it keeps its own %s", SHOWN(path), reason, allocator);
}
