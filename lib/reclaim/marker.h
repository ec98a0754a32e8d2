/* The watch's marker.  Other threads go on writing, freeing and unmapping, so
 * it trusts nothing that it noted earlier, and lets the kernel read whatever
 * may have been protected.  It runs aside, with the heap locked. */
#ifndef FG_RECLAIM_MARKER_H
#define FG_RECLAIM_MARKER_H

#include "containers/vector.h"
#include "heap/bitmap.h"

/* Work is counted in bytes scanned.  These take as long as so many. */
enum { COST_OF_A_BLOCK = 256, COST_OF_A_SYSTEM_CALL = 8192 };

struct area {
    struct range range;
    bool is_sparse; /* only the pages that were written are worth reading */
};

struct marker {
    struct bitmap reached;
    size_t reached_bytes;
    size_t tagged_bytes; /* of those, by a word with a tag */
    size_t work;
    bool has_failed;

    /* Yet to be scanned. */
    VECTOR(const char *) slots;
    VECTOR(struct area) areas;
};

/* These two queue something to be scanned. */
void fg_queue_area(struct marker *marker, struct area area);
void fg_queue_block(struct marker *marker, const char *object);

/* Scans a little of what is queued; false if nothing is. */
bool fg_scan_queued(struct marker *marker);

/* Empties it, and gives back its memory. */
void fg_reset_marker(struct marker *marker);

#endif
