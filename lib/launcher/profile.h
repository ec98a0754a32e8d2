/* A process's blocks by call site, and the ways to print them. */
#ifndef FG_LAUNCHER_PROFILE_H
#define FG_LAUNCHER_PROFILE_H

#include "launcher/launcher.h"

#include "malloc/profile.h"

#include <sys/types.h>

/* A place in the source.  What is not known is NULL, or 0. */
struct source {
    const char *function;
    const char *file;
    unsigned long line;
};

/* A call.  If its function was inlined it has several sources, the innermost
 * first. */
struct call {
    uintptr_t address;                   /* that it returns to */
    const struct profile_module *module; /* or NULL */
    uintptr_t offset;                    /* of the call, for addr2line */
    struct source *sources;
    size_t source_count;
};

struct profile {
    struct profile_header header;
    struct tally *tallies;
    struct profile_module *modules;
    size_t module_count;
    struct call *calls; /* in order of address */
    size_t call_count;
};

/* Reads what a process sends, or asks a running one.  Both exit on failure. */
struct profile read_profile(int socket);
struct profile request_profile(pid_t process);

/* Finds the sources of all calls, or only of those that leaked. */
void symbolize(struct profile *profile, bool only_leaks);

/* The site's calls as far as main, the innermost first.  Returns how many. */
size_t calls_of(const struct profile *profile, const struct site *site,
                const struct call *calls[SITE_DEPTH]);

/* The patterns of a file in LeakSanitizer's format. */
struct suppressions {
    char **patterns;
    size_t count;
};

/* The file that the environment names, or NULL. */
const char *suppressions_file(void);

/* It exits if the file is unreadable or wrong.  NULL gives none. */
struct suppressions read_suppressions(const char *path);
bool is_suppressed(const struct suppressions *suppressions,
                   const struct call *call);

/* The first returns whether it had anything to print. */
bool print_leaks(struct profile *profile, FILE *stream);
void print_folded(struct profile *profile, FILE *stream);
void print_pprof(struct profile *profile, FILE *stream);

#endif
