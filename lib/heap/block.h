/* A block is a range of pages with one use.  All of this needs the heap's lock.
 */
#ifndef FG_HEAP_BLOCK_H
#define FG_HEAP_BLOCK_H

#include "heap/heap.h"

enum role {
    DIRTY, /* free, and perhaps resident */
    CLEAN, /* free and zero, with no memory behind it */
    BUMP,  /* objects with headers, end to end; the last word is not used */
    LARGE, /* one object with a header */
    SLAB,  /* malloc's blocks of one size */
    LARGE_FIXED /* one block of malloc's */
};

/* A block can be in one list of each sort at once. */
enum chain {
    BY_STATE, /* its space, or its bin of free blocks */
    BY_NEED,  /* those that offer room, or that a flip has yet to scan */
    CHAINS
};

struct block {
    char *start;
    char *end;
    struct link {
        struct block *next;
        struct block **back; /* NULL when in no list */
    } links[CHAINS];
    enum role role;
    bool has_bits;         /* its lines may be other than zero */
    bool was_clean;        /* it was zero when it was taken */
    bool is_owned;         /* a thread allocates in it */
    bool has_greys;        /* it is in the queue that `next_grey` links */
    bool is_guarded;       /* the program has changed its protection */
    bool has_weak_entries; /* a weak reference or a finalizer may name part of
                              it */
    bool quarantined;      /* it is dead, and kept from reuse */
    bool is_sealed;        /* and it has no memory behind it */
    bool is_fenced;        /* see collect/overrun.c */
    struct block *next_grey;
    uint64_t token; /* of the tracer that last claimed it */
    size_t live;    /* bytes in marked objects */
    union {
        struct { /* BUMP: objects here may still lack their start bits */
            char *fresh;
            char *fresh_end;
            size_t old;    /* `live`, when the flip began */
            size_t pinned; /* of `live`, after a survey */
        };
        struct { /* LARGE and LARGE_FIXED */
            char *object;
            size_t size;
            size_t scanned;
        };
        struct { /* SLAB */
            struct free_slot *free_slots;
            char *uncarved;
            uint32_t free_count;
            uint32_t size_class;
        };
    };
};

/* In bytes.  What is resident, tables aside, is at most used + dirty. */
struct footprint {
    size_t used;
    size_t dirty;
    size_t limit; /* on their sum */
};
extern FG_HIDDEN struct footprint fg_footprint;

/* A block of at least `size` bytes, in no list; NULL if there is no memory. */
struct block *fg_take_block(size_t size, enum role role);

/* Takes it out of its lists, and frees it. */
void fg_drop_block(struct block *block);

/* Moves the end of a block that is in use.  Growth needs a free neighbour. */
bool fg_resize_block(struct block *block, size_t size);

/* Gives free memory back to the system, all but `keep` bytes. */
void fg_trim_heap(size_t keep);

void fg_set_flags(const struct block *block, unsigned flags);

FG_INLINE struct block *block_at(const void *address)
{
    return &fg_heap.blocks[fg_heap.owners[heap_offset(address) / PAGE]];
}

FG_INLINE size_t block_size(const struct block *block)
{
    return (size_t)(block->end - block->start);
}

FG_INLINE struct range block_range(const struct block *block)
{
    return (struct range){block->start, block->end};
}

FG_INLINE bool is_fixed(const struct block *block)
{
    return block->role == SLAB || block->role == LARGE_FIXED;
}

/* The lines that can have bits: a block of one object needs only one. */
FG_INLINE struct line *first_line(const struct block *block)
{
    bool single = block->role == LARGE || block->role == LARGE_FIXED;
    return line_at(single ? block->object : block->start);
}

FG_INLINE struct line *end_of_lines(const struct block *block)
{
    bool single = block->role == LARGE || block->role == LARGE_FIXED;
    return single ? line_at(block->object) + 1 : line_at(block->end);
}

#define FOR_EACH_LINE(each, block)                                             \
    for (struct line *each /* NOLINT(*-parentheses) */ = first_line(block),    \
                           *each##s_end = end_of_lines(block);                 \
         (each) < each##s_end; (each)++)

FG_INLINE void unlink_block(struct block *block, enum chain chain)
{
    struct link *link = &block->links[chain];
    if (link->back == NULL)
        return;
    *link->back = link->next;
    if (link->next != NULL)
        link->next->links[chain].back = link->back;
    *link = (struct link){NULL, NULL};
}

/* Moves the block to the front of `list`. */
FG_INLINE void link_block(struct block **list, struct block *block,
                          enum chain chain)
{
    unlink_block(block, chain);
    block->links[chain] = (struct link){*list, list};
    if (*list != NULL)
        (*list)->links[chain].back = &block->links[chain].next;
    *list = block;
}

/* The body may move its block to another list. */
#define FOR_EACH_BLOCK(each, list)                                             \
    for (struct block *each /* NOLINT(*-parentheses) */ = (list),              \
                            *each##s_next;                                     \
         (each) != NULL &&                                                     \
         (each##s_next = (each)->links[BY_STATE].next, true);                  \
         (each) = each##s_next)

#endif
