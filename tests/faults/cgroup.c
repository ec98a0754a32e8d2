/* Usage: cgroup [PATH CONTENTS]...
 *
 * Runs with those in place of the files that describe control groups.  Prints
 * the default of MAX_HEAP, how much of 64 MB the heap held, and the peak RSS.
 */
#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/require.h"
#include "support/system.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

static char **files;

static int open_stand_in(long number, long arguments[6])
{
    static char stand_in[64];
    const char *path = (const char *)arguments[1];
    if (number != SYS_openat || strstr(path, "cgroup") == NULL)
        return 0;
    for (char **file = files; *file != NULL; file += 2) {
        if (strcmp(file[0], path) != 0)
            continue;
        int copy = memfd_create("stand-in", 0);
        REQUIRE(write(copy, file[1], strlen(file[1])) > 0);
        (void)snprintf(stand_in, sizeof stand_in, "/proc/self/fd/%d", copy);
        arguments[1] = (long)stand_in;
        return 0;
    }
    return ENOENT;
}

static size_t fill_heap(void)
{
    node *list = NULL;
    GC_ROOT(list);
    size_t bytes = 0;
    for (node *made; bytes < 64 * MB && (made = GC_NEW(node)) != NULL;) {
        made->right = list;
        list = made;
        bytes += NODE_BYTES;
    }
    return bytes;
}

int main(int argc, char **argv)
{
    REQUIRE(argc % 2 == 1);
    files = argv + 1;
    intercept = open_stand_in;
    start_in_mode();
    size_t filled = fill_heap();
    printf("%zu %zu %zu\n", gc_get_option(GC_OPT_MAX_HEAP), filled,
           peak_resident_bytes());
    return EXIT_SUCCESS;
}
