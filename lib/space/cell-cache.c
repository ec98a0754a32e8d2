#include "space/cell-cache.h"

#include "world/world.h"

#include <string.h>

/* Runs with each cursor of the kinds that the cache has used. */
#define FOR_EACH_CURSOR(each, cache)                                           \
    FOR_EACH_BIT (kind, (cache)->kinds)                                        \
        for (struct cell_cursor *each /* NOLINT(*-parentheses) */ =            \
                 (cache)->cursors[kind];                                       \
             (each) < (cache)->cursors[kind] + CELL_CLASSES; (each)++)

/* Most runs of a block that is partly in use are too short to repay a call. */
FG_INLINE void clear_cells(char *start, size_t size)
{
    if (size > 8 * GRANULE) {
        memset(start, 0, size);
        return;
    }
    for (char *at = start; at < start + size; at += GRANULE) {
        memset(at, 0, GRANULE);
        __asm__ volatile("");
    }
}

/* Sets START on the block's next free cells, and makes them the cursor's run.
 * False if it has no more. */
FG_INLINE bool find_run(struct cell_cursor *cursor, size_t most)
{
    const struct block *block = cursor->block;
    size_t stride = block->cell_size / GRANULE;
    uint8_t *states = state_at(block->start);
    size_t end = (block_size(block) - block->cell_size) / GRANULE + 1;
    size_t at = (size_t)(cursor->limit - block->start) / GRANULE;
    while (at < end && states[at] != 0)
        at += stride;
    size_t first = at;
    end = min_size(end, first + (most + GRANULE - 1) / GRANULE);
    for (; at < end && states[at] == 0; at += stride)
        states[at] = START;
    cursor->free = block->start + first * GRANULE;
    cursor->limit = block->start + at * GRANULE;
    return at != first;
}

FG_INLINE bool next_run(struct cell_cache *cache, const struct cell_kind *kind,
                        struct cell_cursor *cursor, size_t most)
{
    if (cursor->block == NULL || !find_run(cursor, most))
        return false;
    size_t size = (size_t)(cursor->limit - cursor->free);
    if (kind->is_cleared && !cursor->block->was_clean)
        clear_cells(cursor->free, size);
    cache->allocated += size;
    return true;
}

FG_INLINE char *take_freed(struct cell_cache *cache,
                           const struct cell_kind *kind,
                           struct cell_cursor *cursor)
{
    char *cell = cursor->freed;
    size_t size = block_at(cell)->cell_size;
    cursor->freed = *(any_pointer *)cell;
    cache->freed_bytes -= size;
    cache->allocated += size;
    if (kind->is_cleared)
        clear_cells(cell, size);
    *state_at(cell) = START;
    return cell;
}

char *fg_take_cell(struct cell_cache *cache, const struct cell_kind *kind,
                   unsigned size_class, size_t most)
{
    struct cell_cursor *cursor = &cache->cursors[kind->number][size_class];
    char *cell = NULL;
    defer_stops();
    if (cursor->freed != NULL)
        cell = take_freed(cache, kind, cursor);
    else if (cursor->free < cursor->limit ||
             next_run(cache, kind, cursor, most))
        cell = bump_cell(cursor, cursor->block->cell_size);
    allow_stops();
    return cell;
}

char *fg_take_cell_list(struct cell_cache *cache, const struct cell_kind *kind,
                        unsigned size_class, size_t most, void **list)
{
    struct cell_cursor *cursor = &cache->cursors[kind->number][size_class];
    char *first = NULL;
    any_pointer *link = &first;
    defer_stops();
    for (size_t taken = 0;
         taken < most && (cursor->free < cursor->limit ||
                          next_run(cache, kind, cursor, most - taken));) {
        size_t size = cursor->block->cell_size;
        char *limit = cursor->limit;
        for (char *cell = cursor->free; cell < limit; cell += size) {
            *link = cell;
            link = (any_pointer *)cell;
        }
        taken += (size_t)(limit - cursor->free);
        cursor->free = limit;
    }
    *link = NULL;
    *list = first;
    allow_stops();
    return first;
}

bool fg_cache_cell(struct cell_cache *cache, char *cell)
{
    const struct block *block = block_at(cell);
    unsigned kind = kind_of_cells(block)->number;
    struct cell_cursor *cursor = &cache->cursors[kind][block->cell_class];
    ASSERT(block->role == CELLS && has_state(cell, START));
    defer_stops();
    bool may_keep = !__atomic_load_n(&fg_heap.is_marking, __ATOMIC_ACQUIRE);
    if (may_keep) {
        *state_at(cell) = CACHED;
        *(any_pointer *)cell = cursor->freed;
        cursor->freed = cell;
        cache->kinds |= 1U << kind;
        cache->freed_bytes += block->cell_size;
    }
    allow_stops();
    return may_keep;
}

void fg_give_cursor_block(struct cell_cache *cache,
                          const struct cell_kind *kind, unsigned size_class,
                          struct block *block)
{
    struct cell_cursor *cursor = &cache->cursors[kind->number][size_class];
    ASSERT(cursor->free == cursor->limit);
    if (cursor->block != NULL)
        fg_disown_cell_block(cursor->block);
    cursor->block = block;
    cursor->free = cursor->limit = block != NULL ? block->start : NULL;
    cache->kinds |= 1U << kind->number;
}

void fg_flush_cell_cache(struct cell_cache *cache)
{
    if (cache->freed_bytes == 0)
        return;
    FOR_EACH_CURSOR (cursor, cache) {
        while (cursor->freed != NULL) {
            char *cell = cursor->freed;
            cursor->freed = *(any_pointer *)cell;
            fg_release_cell(cell);
        }
    }
    cache->freed_bytes = 0;
}

void fg_empty_cell_cache(struct cell_cache *cache)
{
    fg_flush_cell_cache(cache);
    cache->allocated -= fg_bytes_left_in_runs(cache);
    FOR_EACH_CURSOR (cursor, cache)
        if (cursor->free < cursor->limit)
            fg_clear_states((struct range){cursor->free, cursor->limit});
    fg_abandon_cell_cache(cache);
}

/* The next sweep frees the cells that this loses.  The rest of a block may be
 * free too, so it is offered again. */
void fg_abandon_cell_cache(struct cell_cache *cache)
{
    FOR_EACH_CURSOR (cursor, cache) {
        if (cursor->block != NULL) {
            cursor->block->has_freed_cells = true;
            fg_disown_cell_block(cursor->block);
        }
        *cursor = (struct cell_cursor){0};
    }
    cache->kinds = 0;
    cache->freed_bytes = 0;
}

void fg_keep_cell_runs(struct cell_cache *cache, unsigned mark)
{
    FOR_EACH_CURSOR (cursor, cache)
        for (char *cell = cursor->free; cell < cursor->limit;
             cell += cursor->block->cell_size)
            *state_at(cell) |= (uint8_t)mark;
}

void fg_sweep_cell_cache(struct cell_cache *cache,
                         void (*sweep)(struct block *block))
{
    FOR_EACH_CURSOR (cursor, cache)
        if (cursor->block != NULL && is_unswept(cursor->block))
            sweep(cursor->block);
}

size_t fg_bytes_left_in_runs(struct cell_cache *cache)
{
    size_t bytes = 0;
    FOR_EACH_CURSOR (cursor, cache)
        bytes += (size_t)(cursor->limit - cursor->free);
    return bytes;
}
