/* PAGEMAP_SCAN, of Linux 6.7, which older headers lack. */
#ifndef FG_OS_PAGEMAP_SCAN_H
#define FG_OS_PAGEMAP_SCAN_H

#include <stdint.h>
#include <sys/ioctl.h>

struct scan_request {
    uint64_t size, flags, start, end, walk_end, parts, part_count, max_pages;
    uint64_t inverted, all_of, any_of, reported;
};
struct scanned_part {
    uint64_t start, end, categories;
};
#define SCAN_PAGES _IOWR('f', 16, struct scan_request)

/* The flags of a request, and the categories of pages. */
enum { PROTECT_MATCHES = 1, REQUIRE_TRACKING = 2 };
enum { WRITTEN = 2, OF_FILE = 4, PRESENT = 8, SWAPPED = 16, ZERO_PAGE = 32 };

#endif
