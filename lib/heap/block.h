/* A block is a range of pages with one use.  All of this needs the heap's lock.
 */
#ifndef FG_HEAP_BLOCK_H
#define FG_HEAP_BLOCK_H

#include "heap/marks.h"
#include "os/spin.h"

enum role {
    DIRTY, /* free, and perhaps resident */
    CLEAN, /* free and zero, with no memory behind it */
    BUMP,  /* objects with headers, end to end; the last word is not used */
    LARGE, /* one object with a header */
    SLAB,  /* malloc's blocks of one size */
    LARGE_FIXED, /* one block of malloc's */
    CELLS,       /* collected objects of one size, with no header */
    LARGE_CELL   /* one such object */
};

/* A block can be in one list of each sort at once. */
enum chain {
    BY_STATE, /* its generation, or its bin of free blocks */
    BY_NEED,  /* those of its space that have room */
    BY_WORK,  /* those that a trace has yet to scan; one for each trace */
    CHAINS = BY_WORK + TRACES
};

struct block {
    char *start;
    char *end;
    struct link {
        struct block *next;
        struct block **back; /* NULL when in no list */
    } links[CHAINS];
    struct space *space;
    enum role role;
    uint8_t scanning;      /* of its objects, if they have no header */
    uint8_t sweeps;        /* see is_unswept */
    bool has_states;       /* they may be other than zero */
    bool was_clean;        /* it was zero when it was taken */
    bool is_young;         /* it was allocated in since the last flip */
    bool is_owned;         /* a thread allocates in it */
    bool is_guarded;       /* the program has changed its protection */
    bool has_weak_entries; /* one may name an object in it */
    bool quarantined;      /* it is dead, and kept from reuse */
    bool is_sealed;        /* and it has no memory behind it */
    bool is_fenced;        /* see debug/overrun.c */
    struct spin_lock index_lock;
    size_t live;  /* bytes that its last sweep left in use */
    char *object; /* its only one, or NULL if it is for many */
    union {
        struct { /* BUMP: objects here may still lack their START */
            char *fresh;
            char *fresh_end;
        };
        struct { /* with one object */
            size_t size;
            size_t scanned[TRACES];
            size_t unwritten; /* at its end; set only during a flip */
        };
        struct { /* SLAB */
            struct free_slot *free_slots;
            char *uncarved;
            uint32_t free_count;
            uint32_t size_class;
        };
        struct { /* CELLS */
            uint32_t cell_size;
            uint32_t cell_class;
            bool has_freed_cells; /* where its owner may have passed already */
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

/* A block of at least `size` bytes, in no list, whose pages have `flags`; NULL
 * if there is no memory. */
struct block *fg_take_block(size_t size, enum role role, unsigned flags);

/* Takes it out of its lists, and frees it. */
void fg_drop_block(struct block *block);

/* Moves the end of a block that is in use.  Growth needs a free neighbour. */
bool fg_resize_block(struct block *block, size_t size);

/* Frees some pages of a block, but not all.  If that leaves two parts, *rest is
 * a copy of the block, in no list, for the second; or else NULL. */
bool fg_cut_block(struct block *block, struct range pages, struct block **rest);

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

/* The part in which objects can start: a block of one has only one state. */
FG_INLINE struct range starts_of(const struct block *block)
{
    return block->object != NULL
               ? (struct range){block->object, block->object + GRANULE}
               : block_range(block);
}

/* Runs with each object of the block whose state has one of `bits`. */
#define FOR_EACH_OBJECT(each, block, bits)                                     \
    for (char *each /* NOLINT(*-parentheses) */ =                              \
             first_with(starts_of(block), bits);                               \
         (each) != NULL;                                                       \
         (each) = first_with(                                                  \
             (struct range){(each) + GRANULE, starts_of(block).end}, bits))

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
