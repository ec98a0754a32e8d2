/* The heap is one range of addresses, cut into blocks of whole pages.  Tables
 * beside it say, for any address, what lies there. */
#ifndef FG_HEAP_HEAP_H
#define FG_HEAP_HEAP_H

#include "base/base.h"

#include <flipgc.h>

/* The unit of most tables.  A system page may be larger. */
#define PAGE ((size_t)1 << GC_PAGE_SHIFT_)

/* The unit of the table of states, which marks.h describes. */
#define GRANULE ((size_t)16)

enum page_flag {
    WATCHED = GC_PAGE_WATCHED_, /* GC_SET must report a store here */
    IN_USE = 2,
    HEADERLESS = 4,
    DIRECT = 8, /* the tracing loops need not ask the page's space */

    /* The rest are set only during a flip. */
    CONDEMNED = 16, /* what the flip does not reach here is dead */
    MOVABLE = 32,   /* what it reaches is copied, unless it is marked */
    HAS_PINS = 64,  /* an ambiguous word points here */
    AWAITED = 128   /* a weak entry waits for an object here to be reached */
};

/* How a trace finds the pointers in an object that has no header. */
enum scanning {
    SCAN_WORDS, /* every word is ambiguous */
    SCAN_NOTHING,
    SCAN_BY_VISIT /* its space visits it, whole and on the flipping thread */
};

/* For a page that is DIRECT and HEADERLESS: its block is cells of one size. */
struct cell_page {
    uint32_t reciprocal; /* 2^32 / the cell size, rounded up */
    uint16_t granules;   /* in a cell */
    uint8_t position;    /* of the page in its block */
    uint8_t scanning;
};

/* The remembered set has a bit per word, and two levels of summary. */
enum { REMEMBERED_LEVELS = 3 };

/* The threads that can mark at once, and the traces that can be under way: a
 * flip's, and that of an incremental cycle. */
enum { MOST_WORKERS = 4, TRACES = 2 };

struct heap {
    char *base;
    size_t size;
    uint8_t *states; /* per granule */

    /* Per page. */
    uint8_t *flags;
    uint32_t *owners; /* an index in `blocks` */
    uint16_t *slabs;  /* see space/fixed.h */
    struct cell_page *cells;
    uint16_t *tallies[TRACES][MOST_WORKERS]; /* words marked by each worker */

    uint64_t *remembered[REMEMBERED_LEVELS];
    struct block *blocks;
    bool has_barrier;  /* set before the heap first grows, or never */
    bool is_unwatched; /* see fg_stop_watching_heap */
    bool is_marking;   /* between flips, so that any block may have marks */
};
extern FG_HIDDEN struct heap fg_heap;

/* Chooses its address.  Nothing else in the library works before this. */
bool fg_place_heap(void);

/* Adds at least `size` bytes to the heap; an empty range if it cannot. */
struct range fg_extend_heap(size_t size);

/* Gives back the memory of the states of a part that is not in use. */
void fg_release_states(struct range range);

/* With a barrier, GC_SET reports stores from one of these to the other.  The
 * first needs the world stopped, and after the second no flip may be minor. */
void fg_watch_heap(void);
void fg_stop_watching_heap(void);

/* The one lock, over all that is not a thread's own. */
void fg_lock_heap(void);
void fg_unlock_heap(void);

/* Holds the lock across fork, during which its holder may still take it. */
void fg_lock_heap_for_fork(void);
void fg_unlock_heap_after_fork(void);

FG_INLINE size_t heap_offset(const void *address)
{
    return (uintptr_t)address - (uintptr_t)fg_heap.base;
}

FG_INLINE uint8_t *flags_at(const void *address)
{
    return &fg_heap.flags[heap_offset(address) / PAGE];
}

/* For any address at all. */
FG_INLINE bool has_flag(const void *address, enum page_flag flag)
{
    return heap_offset(address) < fg_heap.size &&
           (*flags_at(address) & flag) != 0;
}

#endif
