/* Cells: objects that have no header and never move, and that a flip reclaims.
 *
 * A block holds cells of one kind and one size, or one large cell.  A cell is
 * in use while its state has START, so a sweep touches only the table of
 * states. Free cells are found and cleared later, by the thread that takes
 * them. */
#ifndef FG_SPACE_CELL_H
#define FG_SPACE_CELL_H

#include "space/space.h"

/* A class for each granule up to FINE_CELL, and then eight for each doubling.
 * Class 0 is never used. */
#define FINE_CELL ((size_t)512)
#define LARGEST_CELL (8 * KB)
enum { CELL_CLASSES = 65, CELL_KINDS = 32 };

/* The state of a cell that was freed, and waits in a thread's cache. */
enum { CACHED = ODD };

struct cell_kind {
    /* Its maker's part. */
    unsigned number; /* below CELL_KINDS */
    enum scanning scanning;
    bool is_cleared; /* new cells are zero */
    bool is_root;    /* its cells last until they are freed */

    size_t survived; /* bytes; each sweep adds to it */
    struct space small;
    struct space large;
    struct block *with_room[CELL_CLASSES]; /* by BY_NEED */
};

FG_INLINE unsigned cell_class(size_t size)
{
    if (size <= FINE_CELL)
        return (unsigned)((max_size(size, 1) + GRANULE - 1) / GRANULE);
    unsigned power = floor_log2(size - 1);
    return (unsigned)(FINE_CELL / GRANULE +
                      8 * (power - floor_log2(FINE_CELL)) +
                      ((size - 1) >> (power - 3)) - 7);
}

size_t fg_size_of_cell_class(unsigned size_class);

FG_INLINE struct cell_kind *kind_of_cells(const struct block *block)
{
    size_t offset = block->role == CELLS ? offsetof(struct cell_kind, small)
                                         : offsetof(struct cell_kind, large);
    return (struct cell_kind *)((char *)block->space - offset);
}

FG_INLINE size_t cell_size(const struct block *block)
{
    return block->role == CELLS ? block->cell_size : block->size;
}

/* The cell in use that any address points into, or NULL.  It needs no lock if
 * the caller keeps that cell alive. */
FG_INLINE char *cell_around(const void *address)
{
    if (!has_flag(address, HEADERLESS))
        return NULL;
    const struct block *block = block_at(address);
    if (block->role != CELLS)
        return block->role == LARGE_CELL ? block->object : NULL;
    const struct cell_page *page = &fg_heap.cells[heap_offset(address) / PAGE];
    uint64_t offset = (uint64_t)((const char *)address - block->start);
    char *cell =
        block->start + (offset * page->reciprocal >> 32) * block->cell_size;
    return has_state(cell, START) ? cell : NULL;
}

/* The rest need the heap's lock. */

/* Readies a kind whose maker has done its part.  `visit` may be NULL unless the
 * kind is scanned by it. */
void fg_start_cell_kind(struct cell_kind *kind,
                        void (*visit)(char *object, size_t from, size_t to,
                                      gc_visitor *visitor));

/* A block with free cells, which the caller then owns: one that has some in
 * use, or else a new one.  NULL if there is none, or no memory. */
struct block *fg_reuse_cell_block(struct cell_kind *kind, unsigned size_class);
struct block *fg_new_cell_block(struct cell_kind *kind, unsigned size_class);
void fg_disown_cell_block(struct block *block);

/* It is not cleared yet: see `was_clean`. */
char *fg_new_large_cell(struct cell_kind *kind, size_t size);

/* Makes a cell of either size free for any thread to take. */
void fg_release_cell(char *cell);

/* For each cell of the kind, in a list of blocks, whose state has one of
 * `bits`: shows its address if the kind is a root, and otherwise its slots. */
void fg_visit_cells_of(const struct cell_kind *kind, struct block *blocks,
                       unsigned bits, gc_visitor *visitor);

#endif
