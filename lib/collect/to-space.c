#include "collect/to-space.h"

#include "collect/limit.h"
#include "collect/mark.h"
#include "collect/ties.h"
#include "heap/settings.h"
#include "heap/space.h"

/* An object of this size leaves a gap that is as good as a free block.  It is
 * moved only on request, or out of a block that has stayed nearly empty. */
#define BULKY (8 * KB)

FG_UNSCANNED struct to_space fg_to;

static struct block *to_block;
static size_t copied;
static bool is_full;
static bool leaves_bulky;

static void finish_block(void)
{
    if (to_block != NULL) {
        copied += (size_t)(fg_to.free - to_block->fresh_end);
        to_block->fresh_end = fg_to.free;
    }
}

/* The stack is grown here, where failing only means that the copying ends. */
static bool next_block(size_t bytes)
{
    struct block *block = NULL;
    if (!is_full && RESERVE(fg_to.skipped, fg_to.skipped.length + 2 * DEEP))
        block = fg_new_bump_block(bytes, BLOCK_SIZE);
    is_full = block == NULL;
    if (is_full)
        return false;
    finish_block();
    if (fg_to.unscanned != fg_to.free)
        fg_to.skipped.items[fg_to.skipped.length++] =
            (struct range){fg_to.unscanned, fg_to.free};
    link_block(&fg_space.old, block, BY_STATE);
    if (fg_settings.generational)
        fg_set_flags(block, IN_USE | WATCHED);
    to_block = block;
    fg_to.unscanned = fg_to.free = block->start;
    fg_to.top_of_space = end_of_objects(block);
    return true;
}

static bool is_better_left(const char *object, uint64_t header)
{
    if (header_bytes(header) < BULKY || !leaves_bulky)
        return false;
    const struct block *block = block_at(object);
    return block->old == 0 || block->old > block_size(block) / 4;
}

char *fg_copy(char *object, uint64_t header)
{
    bool takes_hash = (header & SALT_MASK) != 0 && (header & HASH_STORED) == 0;
    size_t bytes = header_bytes(header) + (takes_hash ? 2 : 1) * WORD;
    if ((header & ANCHORED) != 0 || is_better_left(object, header) ||
        (bytes > (size_t)(fg_to.top_of_space - fg_to.free) &&
         !next_block(bytes))) {
        *flags_at(object) |= CAREFUL;
        fg_keep(object);
        return object;
    }
    char *moved = copy_aligned(&fg_to.free, object, header);
    if (takes_hash) {
        *header_of(moved) += HASH_STORED + WORD;
        *(any_word *)fg_to.free = first_hash(object, header);
        fg_to.free += WORD;
    }
    if ((*flags_at(object) & AWAITED) != 0)
        fg_wake_ties(object);
    return moved;
}

/* Minor flips go on filling one block, which is old and so not condemned. */
void fg_open_to_space(const struct flip *flip)
{
    if (flip->kind != MINOR) {
        to_block = NULL;
        fg_to.unscanned = fg_to.free = fg_to.top_of_space = NULL;
    }
    copied = 0;
    is_full = false;
    leaves_bulky = !flip->moves_all && !flip->has_survey;
    fg_lend_reserve(true);
}

void fg_close_to_space(struct flip *flip)
{
    finish_block();
    flip->copied = copied;
    flip->survived += copied;
    flip->ran_out_of_room = is_full;
    fg_lend_reserve(false);
}
