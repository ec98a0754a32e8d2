/* The collector's address space, and the system's memory behind it.
 *
 * The heap and all the collector's tables lie in one arena, far from where the
 * kernel places mappings.  Nothing is reserved: each part is a region that is
 * mapped as it grows, so that it never moves and `ulimit -v` is no obstacle. */
#ifndef FG_OS_MEMORY_H
#define FG_OS_MEMORY_H

#include "base/base.h"

#define HUGE_PAGE (2 * MB)

/* At the arena's end, for addresses that are sure to fault. */
#define NEVER_MAPPED (4 * GB)

/* A zeroed region is an empty one, which gets its place when it first grows.
 * One that needs over a 128th of the heap's limit sets its own before that. */
struct region {
    char *start;
    size_t mapped;
    size_t limit;
};

/* Places the arena, once, and gives out the region for the heap. */
bool fg_place_arena(struct region *heap);
struct range fg_arena(void);

/* The lowest region that overlaps `range`, or an empty range at its end.  The
 * program is free to map the rest of the arena. */
struct range fg_own_memory_in(struct range range);

/* Maps at least `size` bytes of the region.  New memory is zero. */
bool fg_grow_region(struct region *region, size_t size);

/* Unmaps all beyond `size` bytes. */
void fg_shrink_region(struct region *region, size_t size);

/* Whether the system would let the program map so much more. */
bool fg_could_map(size_t size);

size_t fg_system_page(void);
uint64_t fg_random_seed(void);

/* These take whole system pages.  Released memory reads as zero, and so does
 * protected memory that is made accessible again. */
bool fg_release_memory(struct range range);
bool fg_protect_memory(struct range range, bool accessible);
bool fg_allow_execution(struct range range);

/* Gives the range new pages, without the protection, locks, advice and guard
 * regions of the old ones. */
bool fg_renew_memory(struct range range);

/* How much of it is in memory, or `otherwise` if that cannot be asked. */
size_t fg_resident_bytes(struct range range, size_t otherwise);

/* Gives up the addresses too, until fg_renew_memory. */
bool fg_unmap_memory(struct range range);

/* Moves the pages of `from`, and leaves it released.  On failure `from` is as
 * it was, and what `to` held is lost. */
bool fg_move_memory(struct range from, char *to);
void fg_advise_huge_pages(struct range range, bool wanted);

#endif
