/* A thread's own supply of cells.  For each kind and class it owns a block, and
 * bumps through one run of that block's free cells at a time.  The cells of the
 * run already count as in use, so that to take one is a single store. */
#ifndef FG_SPACE_CELL_CACHE_H
#define FG_SPACE_CELL_CACHE_H

#include "space/cell.h"

struct cell_cursor {
    char *free;
    char *limit;
    struct block *block;
    char *freed; /* CACHED cells of any block, linked by their first words */
};

/* A zeroed cache is empty. */
struct cell_cache {
    struct cell_cursor cursors[CELL_KINDS][CELL_CLASSES];
    uint32_t kinds;     /* a bit for each whose cursors were used */
    size_t freed_bytes; /* in the cursors' lists */
    uint64_t allocated; /* in all, with the unused parts of runs */
};

/* A stop may come at any instruction: the cell is either still in the run, or
 * its address is in a register.  The compiler must not work it out from `next`.
 */
FG_INLINE char *bump_cell(struct cell_cursor *cursor, size_t size)
{
    char *cell = cursor->free;
    char *next = cell + size;
    ASSERT(next <= cursor->limit);
    __asm__ volatile("" : "+r"(cell), "+r"(next));
    cursor->free = next;
    return cell;
}

/* These three are for the cache's own thread, and need no lock.  The first two
 * return NULL if the cursor needs another block, and make no run longer than
 * `most` bytes or one cell. */
char *fg_take_cell(struct cell_cache *cache, const struct cell_kind *kind,
                   unsigned size_class, size_t most);

/* Also stores the result in *list, before any flip can see the cells.  They are
 * linked by their first words. */
char *fg_take_cell_list(struct cell_cache *cache, const struct cell_kind *kind,
                        unsigned size_class, size_t most, void **list);

/* Frees a small cell, for this thread's next allocations.  It refuses during an
 * incremental cycle, whose sweep would free the cell a second time. */
bool fg_cache_cell(struct cell_cache *cache, char *cell);

/* The rest need the heap's lock, and the cache's thread to stand still. */

/* Replaces the cursor's block, which is used up; `block` may be NULL. */
void fg_give_cursor_block(struct cell_cache *cache,
                          const struct cell_kind *kind, unsigned size_class,
                          struct block *block);

/* Gives the freed cells back to their blocks; or those and everything else. */
void fg_flush_cell_cache(struct cell_cache *cache);
void fg_empty_cell_cache(struct cell_cache *cache);

/* The same for a thread that fork cut off at any instruction. */
void fg_abandon_cell_cache(struct cell_cache *cache);

/* Marks what is left of the runs, so that the sweep leaves it to the thread. */
void fg_keep_cell_runs(struct cell_cache *cache, unsigned mark);

/* Has `sweep` see each of the cache's blocks that is_unswept. */
void fg_sweep_cell_cache(struct cell_cache *cache,
                         void (*sweep)(struct block *block));

size_t fg_bytes_left_in_runs(struct cell_cache *cache);

#endif
