/* The heap is one range of addresses, cut into blocks of whole pages.  Tables
 * beside it say, for any address, what lies there. */
#ifndef FG_HEAP_HEAP_H
#define FG_HEAP_HEAP_H

#include "base/base.h"

#include <flipgc.h>

/* The unit of the tables.  Blocks are made of system pages, which may be
 * larger.
 */
#define PAGE ((size_t)1 << GC_PAGE_SHIFT_)

enum page_flag {
    WATCHED = GC_PAGE_WATCHED_, /* old objects are here: GC_SET must report */
    IN_USE = 2,
    HEADERLESS = 4, /* malloc's */

    /* The rest are set only during a flip. */
    CONDEMNED = 8, /* what the flip does not reach here is dead */
    MOVABLE = 16,  /* what it reaches is copied, unless it is marked */
    CAREFUL = 32,  /* the other flags do not tell the whole story */
    AWAITED = 64   /* a tie waits for an object here to be reached */
};

/* A bit for each word of 512 bytes of heap, at an object's address. */
struct line {
    uint64_t start; /* known objects; see fg_index_block */
    uint64_t mark;  /* kept in place; between flips, the old objects */
    uint64_t pin;   /* must stay in place */
    uint64_t grey;  /* marked, not yet scanned, and not on the mark stack */
};
#define LINE (64 * WORD)

/* The remembered set has a bit per word, and two levels of summary. */
enum { REMEMBERED_LEVELS = 3 };

struct heap {
    char *base;
    size_t size;
    uint8_t *flags;   /* per page */
    uint32_t *owners; /* per page: an index in `blocks` */
    uint16_t *slabs;  /* per page: see fixed.h */
    struct line *lines;
    uint64_t *remembered[REMEMBERED_LEVELS];
    struct block *blocks;
};
extern FG_HIDDEN struct heap fg_heap;

/* Chooses its address.  Nothing else in the library works before this. */
bool fg_place_heap(void);

/* Adds at least `size` bytes to the heap; an empty range if it cannot. */
struct range fg_extend_heap(size_t size);

/* Gives back the memory of the lines of a part that is not in use. */
void fg_release_lines(struct range range);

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

FG_INLINE struct line *line_at(const void *address)
{
    return &fg_heap.lines[heap_offset(address) / LINE];
}

FG_INLINE uint64_t bit_at(const void *address)
{
    return UINT64_C(1) << ((uintptr_t)address / WORD % 64);
}

FG_INLINE char *address_of_bit(const struct line *line, unsigned bit)
{
    return fg_heap.base + (size_t)(line - fg_heap.lines) * LINE + bit * WORD;
}

FG_INLINE bool is_marked(const void *object)
{
    return (line_at(object)->mark & bit_at(object)) != 0;
}

FG_INLINE bool is_pinned(const void *object)
{
    return (line_at(object)->pin & bit_at(object)) != 0;
}

/* Runs with `bit` as the number of each bit set in `word`, the lowest first. */
#define FOR_EACH_BIT(bit, word)                                                \
    for (uint64_t bit##s = (word), (bit);                                      \
         bit##s != 0 && ((bit) = (uint64_t)__builtin_ctzl(bit##s), true);      \
         bit##s &= bit##s - 1)

#endif
