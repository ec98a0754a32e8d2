#include "space/cursor.h"

#include "heap/header.h"
#include "os/sanitizer.h"
#include "space/bump.h"

#include <string.h>

/* Zeroing brings a run into the first-level cache just before it is used. */
#define RUN_SIZE (16 * KB)

bool fg_extend_run(struct cursor *cursor, size_t bytes)
{
    size_t room = (size_t)(cursor->gap_end - cursor->free);
    if (room < bytes)
        return false;
    if ((size_t)(cursor->top_of_space - cursor->free) < bytes) {
        char *top = cursor->free + min_size(room, max_size(bytes, RUN_SIZE));
        memset(cursor->top_of_space, 0, (size_t)(top - cursor->top_of_space));
        cursor->top_of_space = top;
    }
    return true;
}

bool fg_extend_run_unzeroed(struct cursor *cursor, size_t bytes)
{
    if ((size_t)(cursor->gap_end - cursor->free) < bytes)
        return false;
    if (cursor->top_of_space < cursor->free + bytes)
        cursor->top_of_space = cursor->free + bytes;
    return true;
}

/* The header of the first survivor from `position` on, or the block's end. */
static char *end_of_gap(const struct block *block, char *position)
{
    char *survivor =
        block->live != 0
            ? first_with((struct range){position + WORD, block->end}, OLD)
            : NULL;
    ASSERT(survivor == NULL || survivor > position);
    return survivor != NULL ? survivor - WORD : end_of_objects(block);
}

/* What ended the gap may have died since, so it is looked for again. */
bool fg_enter_next_gap(struct cursor *cursor)
{
    const struct block *block = cursor->block;
    if (block == NULL)
        return false;
    char *start = cursor->gap_end;
    char *end = end_of_gap(block, start);
    while (end == start) {
        if (end == end_of_objects(block))
            return false;
        start += header_bytes(*(any_word *)start);
        end = end_of_gap(block, start);
    }
    if (fg_sanitized)
        fg_unpoison((struct range){start, end});
    write_filler(cursor->free, cursor->gap_end);
    cursor->free = cursor->top_of_space = start;
    cursor->gap_end = end;
    return true;
}

void fg_enter_block(struct cursor *cursor, struct block *block)
{
    *cursor = (struct cursor){block, block->start, block->start, block->start};
    block->fresh = block->fresh_end = block->start;
    block->is_owned = true;
    block->is_fenced = false;
}

void fg_leave_block(struct cursor *cursor)
{
    if (cursor->block != NULL) {
        cursor->block->fresh_end = cursor->free;
        cursor->block->is_owned = false;
    }
    *cursor = (struct cursor){NULL, NULL, NULL, NULL};
}
