#include "space/cursor.h"

#include "heap/header.h"
#include "os/sanitizer.h"
#include "space/bump.h"

/* Each header tells where the next is, so only a prefetch can get ahead. */
static char *skip_survivors(char *position, const char *end)
{
    while (position < end && (*state_at(position + WORD) & (OLD | ODD)) ==
                                 ((start_bits(position + WORD) & ODD) | OLD)) {
        __builtin_prefetch(position + KB, 1);
        position += header_bytes(*(any_word *)position);
    }
    return position;
}

/* What ended the last gap may have died since, so it is looked for again. */
bool fg_enter_next_gap(struct cursor *cursor, size_t bytes)
{
    const struct block *block = cursor->block;
    if (block == NULL)
        return false;
    char *last = end_of_objects(block);
    char *start;
    char *end = cursor->gap_end;
    write_filler(cursor->free, end);
    do {
        start = block->live != 0 ? skip_survivors(end, last) : end;
        char *survivor =
            block->live != 0
                ? first_with((struct range){start + WORD, block->end}, OLD)
                : NULL;
        end = survivor != NULL ? survivor - WORD : last;
        ASSERT(start < end || start == last);
        if (fg_sanitized)
            fg_unpoison((struct range){start, end});
        if ((size_t)(end - start) >= bytes) {
            *cursor = (struct cursor){cursor->block, start, start, end};
            return true;
        }
        write_filler(start, end);
    } while (end != last);
    *cursor = (struct cursor){cursor->block, last, last, last};
    return false;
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
