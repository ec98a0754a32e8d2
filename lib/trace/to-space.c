/* Copies fill the free runs of old blocks first.  That leaves whole blocks to
 * the nursery, which is filled far more often.
 *
 * A cursor's `top_of_space` marks how far its block's `live` has been counted.
 */
#include "trace/to-space.h"

#include "space/bump.h"
#include "space/index.h"
#include "trace/keep.h"

/* An object of this size leaves a run that is as good as a free block.  It is
 * moved only on request, or out of a block that has stayed nearly empty. */
#define BULKY (8 * KB)

static void count_copies(struct to_space *to, struct cursor *cursor)
{
    size_t bytes = (size_t)(cursor->free - cursor->top_of_space);
    if (bytes != 0)
        cursor->block->live += bytes;
    to->copied += bytes;
    cursor->top_of_space = cursor->free;
}

size_t fg_close_to_space(struct to_space *to)
{
    ASSERT(to->skipped.length == 0 && to->unscanned == to->small.free);
    count_copies(to, &to->small);
    count_copies(to, &to->medium);
    size_t copied = to->copied;
    to->copied = 0;
    return copied;
}

void fg_leave_to_space(struct to_space *to)
{
    *to = (struct to_space){.skipped = to->skipped};
}

static void skip(struct to_space *to, struct range copies)
{
    if (copies.start != copies.end)
        to->skipped.items[to->skipped.length++] = copies;
}

static bool find_room(struct to_space *to, struct cursor *cursor, size_t bytes)
{
    count_copies(to, cursor);
    while (!gap_holds(cursor, bytes)) {
        if (fg_enter_next_gap(cursor, bytes))
            continue;
        struct block *block =
            to->recycles ? fg_take_recyclable(bytes, true) : NULL;
        if (block == NULL && !to->is_full && to->copied < to->allowance)
            block = fg_new_bump_block(bytes, to->block_size);
        to->is_full |= block == NULL;
        if (block == NULL)
            return false;
        if (fg_heap.has_barrier)
            fg_set_flags(block, fg_bump_space.flags | WATCHED);
        *cursor =
            (struct cursor){block, block->start, block->start, block->start};
    }
    return true;
}

/* The stack is grown here, where failing only means that the copying ends. */
static struct cursor *cursor_for(struct to_space *to, size_t bytes)
{
    if (gap_holds(&to->small, bytes))
        return &to->small;
    if (!RESERVE(to->skipped, to->skipped.length + 2 * DEEP)) {
        to->is_full = true;
        return NULL;
    }
    if (bytes > SMALL_OBJECT)
        return find_room(to, &to->medium, bytes) ? &to->medium : NULL;
    skip(to, (struct range){to->unscanned, to->small.free});
    bool found = find_room(to, &to->small, bytes);
    to->unscanned = to->small.free;
    return found ? &to->small : NULL;
}

static bool is_better_left(const struct to_space *to, const char *object,
                           uint64_t header)
{
    if (header_bytes(header) < BULKY || !to->leaves_bulky)
        return false;
    const struct block *block = block_at(object);
    return block->live == 0 || block->live > block_size(block) / 4;
}

/* A walk of the block could not tell the size of one that grows as it moves. */
char *fg_copy(struct trace *trace, char *object, uint64_t header)
{
    struct to_space *to = trace->to;
    bool takes_hash = (header & SALT_MASK) != 0 && (header & HASH_STORED) == 0;
    size_t bytes = header_bytes(header) + (takes_hash ? 2 : 1) * WORD;
    ASSERT(!has_state(object, PINNED) && has_flag(object, MOVABLE));
    if ((header & trace->stays) != 0 || is_better_left(to, object, header))
        return NULL;
    struct cursor *cursor = cursor_for(to, bytes);
    if (cursor == NULL)
        return NULL;
    if (takes_hash)
        fg_index_block(block_at(object));
    char *moved = copy(&cursor->free, object, header);
    if (takes_hash) {
        *header_of(moved) += HASH_STORED + WORD;
        *(any_word *)cursor->free = first_hash(object, header);
        cursor->free += WORD;
    }
    if (cursor == &to->medium && !holds_no_pointers(header))
        skip(to, (struct range){moved - WORD, cursor->free});
    wake_if_awaited(trace, object);
    return moved;
}
