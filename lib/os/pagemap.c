/* Which pages were written: those that are in memory or swap, and no longer a
 * file's.  There are three ways to ask, the best first.  If one fails halfway
 * the next starts afresh, since scanning a page twice does no harm. */
#include "os/maps.h"

#include "os/file.h"
#include "os/memory.h"
#include "os/pagemap-scan.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <unistd.h>

/* The top three bits of an entry in the pagemap file. */
enum { ENTRY_SHIFT = 61, ENTRY_OF_FILE = 1 };

enum { UNOPENED = -2, BATCH = 1024 };
static int pagemap = UNOPENED;

struct query {
    struct range range;
    bool (*take)(struct range, void *context);
    void *context;
    bool refused; /* by `take` */
};

static void report(struct query *query, char *start, char *end)
{
    if (start < query->range.start)
        start = query->range.start;
    if (end > query->range.end)
        end = query->range.end;
    if (start < end && !query->take((struct range){start, end}, query->context))
        query->refused = true;
}

static bool ask_by_scan(struct query *query)
{
    struct scanned_part parts[64] = {{0}};
    struct scan_request request = {
        .size = sizeof request,
        .start = (uintptr_t)align_down(query->range.start, fg_system_page()),
        .end = (uintptr_t)align_up(query->range.end, fg_system_page()),
        .parts = (uintptr_t)parts,
        .part_count = COUNT_OF(parts),
        .inverted = OF_FILE | ZERO_PAGE,
        .all_of = OF_FILE | ZERO_PAGE,
        .any_of = PRESENT | SWAPPED};
    for (; request.start < request.end; request.start = request.walk_end) {
        long count = syscall(SYS_ioctl, pagemap, SCAN_PAGES, &request);
        if (count < 0 || request.walk_end <= request.start)
            return false;
        for (long i = 0; i < count; i++)
            report(query, (char *)parts[i].start, (char *)parts[i].end);
    }
    return true;
}

/* These two set the low bit for each of `count` pages that was written. */
static bool read_entries(char *start, size_t count, unsigned char *written)
{
    uint64_t entries[BATCH];
    size_t size = count * sizeof *entries;
    size_t offset = (uintptr_t)start / fg_system_page() * sizeof *entries;
    if (syscall(SYS_pread64, pagemap, entries, size, offset) != (long)size)
        return false;
    for (size_t i = 0; i < count; i++) {
        uint64_t state = entries[i] >> ENTRY_SHIFT;
        written[i] = state != 0 && (state & ENTRY_OF_FILE) == 0;
    }
    return true;
}

static bool read_residence(char *start, size_t count, unsigned char *written)
{
    return mincore(start, count * fg_system_page(), written) == 0;
}

static bool ask_by_page(struct query *query,
                        bool (*read)(char *, size_t, unsigned char *))
{
    size_t page = fg_system_page();
    char *end = align_up(query->range.end, page);
    char *part = align_down(query->range.start, page);
    for (char *at = part; at < end;) {
        unsigned char written[BATCH];
        size_t count = min_size(BATCH, (size_t)(end - at) / page);
        if (!read(at, count, written))
            return false;
        for (size_t i = 0; i < count; i++, at += page) {
            if ((written[i] & 1) == 0) {
                report(query, part, at);
                part = at + page;
            }
        }
    }
    report(query, part, end);
    return true;
}

/* mincore cannot tell a page in swap from one that was never touched. */
static bool nothing_is_swapped(void)
{
    struct sysinfo system;
    return sysinfo(&system) == 0 && system.totalswap == 0;
}

bool fg_each_written_part(const struct mapping *mapping, struct range range,
                          bool (*take)(struct range, void *context),
                          void *context)
{
    struct query query = {range, take, context, false};

    /* Another view may have written what this one has never touched. */
    if (mapping->shared)
        return nothing_is_swapped() && ask_by_page(&query, read_residence)
                   ? !query.refused
                   : take(range, context);
    if (pagemap == UNOPENED)
        pagemap = fg_open("/proc/thread-self/pagemap", O_RDONLY);
    if (pagemap >= 0 && ask_by_scan(&query))
        return !query.refused;

    /* The other ways take time for every page, and runtimes reserve terabytes
     * of inaccessible ones. */
    if (!mapping->readable && range_size(mapping->range) >= GB)
        return true;
    if ((pagemap >= 0 && ask_by_page(&query, read_entries)) ||
        (nothing_is_swapped() && ask_by_page(&query, read_residence)))
        return !query.refused;
    return take(range, context);
}

void fg_close_pagemap(void)
{
    fg_close(pagemap);
    pagemap = UNOPENED;
}
