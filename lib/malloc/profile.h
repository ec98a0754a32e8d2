/* What a process tells flipgc(1) of its blocks.  flipgc(1) finds the names and
 * lines and does the printing, since that takes other programs and much memory.
 *
 * On the socket come a header, the tallies, and then modules until the end. */
#ifndef FG_MALLOC_PROFILE_H
#define FG_MALLOC_PROFILE_H

#include "base/base.h"

#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>

/* The last byte counts the changes to this format. */
#define PROFILE_MAGIC "flipgc\0\1"

struct profile_header {
    char magic[sizeof PROFILE_MAGIC - 1];
    char program[64];
    int32_t process;
    int32_t error; /* why there are no tallies, or 0 */
    uint64_t tally_count;
};

enum { SITE_DEPTH = 32 };

/* Return addresses, the innermost first, and then zeros. */
struct site {
    uintptr_t calls[SITE_DEPTH];
};

/* An indirect leak is a block that another leaked block leads to. */
enum fate { STILL_LIVE, DIRECT_LEAK, INDIRECT_LEAK };

/* The blocks of one site that have one fate, and one cause. */
struct tally {
    struct site site;
    uint64_t bytes;
    uint64_t blocks;
    uint32_t fate;
    uint32_t cause; /* of a leak: the index of the direct leak behind it */
};

struct profile_module {
    uintptr_t start;
    uintptr_t end;
    uintptr_t bias; /* what the loader added to the file's addresses */
    char path[PATH_MAX];
};

/* The byte with which flipgc(1) answers a process that is exiting. */
enum verdict { NOTHING_TO_REPORT = 1, LEAKS_REPORTED };

/* To ask a running process, flipgc(1) sends this signal to the thread of this
 * name.  Linux itself never sends it.  Its value is the number of a socket. */
#define PROFILE_SIGNAL SIGSTKFLT
#define PROFILE_THREAD "flipgc-profile"

/* An abstract address, which leaves no file behind. */
static inline struct sockaddr_un socket_numbered(uint64_t number)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    (void)snprintf(address.sun_path + 1, sizeof address.sun_path - 1,
                   "flipgc-%016lx", number);
    return address;
}

static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

/* The format and arguments of the line that a leak's calls follow. */
#define LEAK_HEADING(tally)                                                    \
    "leak: %lu byte%s in %lu block%s, %s, allocated at", (tally)->bytes,       \
        plural((tally)->bytes), (tally)->blocks, plural((tally)->blocks),      \
        (tally)->fate == DIRECT_LEAK ? "direct" : "indirect"

#endif
