/* FLIPGC_LEAKS: where each block came from, and the report at exit. */
#include "malloc/malloc.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "debug/inspect.h"
#include "heap/settings.h"
#include "os/backtrace.h"
#include "os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* An entry in `blocks` has the site above the size that was asked for. */
enum { DEPTH = 8, SIZE_BITS = 40 };

/* A descriptor above those that scripts and shells choose for themselves. */
enum { OUT_OF_THE_WAY = 200 };

struct site {
    void *calls[DEPTH]; /* return addresses, the innermost first */
    size_t leaked_bytes;
    size_t leaked_blocks;
};

static VECTOR(struct site) sites;
static struct table sites_by_hash;
static struct table blocks;

/* The unwinder is loaded with dlopen, which not every caller of malloc can
 * bear, and it allocates. */
static bool can_unwind;
static FG_THREAD_LOCAL bool is_unwinding;

/* Many programs close standard error as they exit, before the report. */
static int spare_stderr = -1;
static struct stat stderr_status;

static void restore_stderr(void)
{
    struct stat status;
    if (fcntl(STDERR_FILENO, F_GETFD) == -1 &&
        fstat(spare_stderr, &status) == 0 &&
        status.st_dev == stderr_status.st_dev &&
        status.st_ino == stderr_status.st_ino)
        dup2(spare_stderr, STDERR_FILENO);
}

__attribute__((constructor)) static void prepare(void)
{
    if (fg_settings.leaks) {
        int saved = errno;
        spare_stderr = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, OUT_OF_THE_WAY);
        fstat(spare_stderr, &stderr_status);
        fg_prepare_backtraces();
        can_unwind = true;
        errno = saved;
    }
}

/* The site's index plus one, or 0 if there is no memory. */
static size_t number_for(const struct site *site)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < DEPTH; i++)
        hash = scramble(hash + (uintptr_t)site->calls[i]);
    struct entry *entry = fg_table_add(&sites_by_hash, hash | 1);
    if (entry != NULL && entry->value == 0 && APPEND(sites, *site))
        entry->value = sites.length;
    return entry != NULL ? entry->value : 0;
}

void fg_note_allocation(void *block, size_t size, void *caller)
{
    int saved = errno;
    struct site site = {.calls = {caller}};
    if (can_unwind && !is_unwinding) {
        is_unwinding = true;
        fg_backtrace(caller, site.calls, DEPTH);
        is_unwinding = false;
    }
    fg_lock_heap();
    size_t number = number_for(&site);
    struct entry *entry =
        number != 0 ? fg_table_add(&blocks, (uintptr_t)block) : NULL;
    if (entry != NULL)
        entry->value = (number - 1) << SIZE_BITS | size;
    fg_unlock_heap();
    errno = saved;
}

void fg_note_free(void *block)
{
    struct entry *entry = fg_table_find(&blocks, (uintptr_t)block);
    if (entry != NULL)
        fg_table_remove(&blocks, entry);
}

/* A copy, since other threads go on adding sites. */
static VECTOR(struct site) leaky;

static void count_leaks(const struct live_graph *graph, void *context)
{
    (void)graph;
    (void)context;
    FOR_EACH_ENTRY (entry, &blocks) {
        if (!is_marked((void *)entry->key)) {
            struct site *site = &sites.items[entry->value >> SIZE_BITS];
            site->leaked_bytes += entry->value % (UINT64_C(1) << SIZE_BITS);
            site->leaked_blocks++;
        }
    }
    FOR_EACH (site, sites)
        if (site->leaked_blocks != 0 && !APPEND(leaky, *site))
            break;
}

static int largest_first(const void *left, const void *right)
{
    size_t a = ((const struct site *)left)->leaked_bytes;
    size_t b = ((const struct site *)right)->leaked_bytes;
    return (a < b) - (a > b);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* Each child process reports too, so the total says whose it is. */
static void print_report(void)
{
    size_t bytes = 0;
    FOR_EACH (site, leaky) {
        bytes += site->leaked_bytes;
        fg_say("leak: %zu byte%s in %zu block%s, allocated at",
               site->leaked_bytes, plural(site->leaked_bytes),
               site->leaked_blocks, plural(site->leaked_blocks));
        for (size_t i = 0; i < DEPTH && site->calls[i] != NULL; i++)
            fg_say_location((char *)site->calls[i] - 1);
    }
    fg_say("%s (process %d) leaked %zu byte%s from %zu site%s",
           fg_escape(program_invocation_short_name, SIZE_MAX).text, getpid(),
           bytes, plural(bytes), leaky.length, plural(leaky.length));
}

void fg_report_leaks(void)
{
    if (!fg_settings.leaks)
        return;
    restore_stderr();
    if (!fg_inspect(count_leaks, NULL)) {
        fg_say("cannot look for leaks (%s); it needs /proc, a free descriptor "
               "and spare memory",
               strerrordesc_np(errno));
        return;
    }
    if (leaky.length != 0) {
        qsort(leaky.items, leaky.length, sizeof *leaky.items, largest_first);
        print_report();
    }
}
