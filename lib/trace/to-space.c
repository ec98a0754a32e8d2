#include "trace/to-space.h"

#include "heap/settings.h"
#include "os/lock.h"
#include "policy/limit.h"
#include "space/space.h"
#include "trace/mark.h"
#include "weak/weak.h"

/* An object of this size leaves a gap that is as good as a free block.  It is
 * moved only on request, or out of a block that has stayed nearly empty. */
#define BULKY (8 * KB)

static bool leaves_bulky;

/* Tracers take turns to get a block, and to change these. */
static struct lock supply;
static size_t copied;
static bool is_full;

static void finish_block(struct to_space *to)
{
    if (to->block != NULL) {
        copied += (size_t)(to->free - to->block->fresh_end);
        to->block->fresh_end = to->free;
    }
}

/* The stack is grown here, where failing only means that the copying ends. */
static struct block *replace_block(struct to_space *to, size_t bytes)
{
    struct block *block = RESERVE(to->skipped, to->skipped.length + 2 * DEEP)
                              ? fg_new_bump_block(bytes, BLOCK_SIZE)
                              : NULL;
    if (block == NULL) {
        __atomic_store_n(&is_full, true, __ATOMIC_RELAXED);
        return NULL;
    }
    finish_block(to);
    link_block(&fg_space.old, block, BY_STATE);
    if (fg_settings.generational)
        fg_set_flags(block, IN_USE | WATCHED);
    return to->block = block;
}

static bool next_block(struct to_space *to, size_t bytes)
{
    if (__atomic_load_n(&is_full, __ATOMIC_RELAXED))
        return false;
    fg_acquire(&supply);
    struct block *block = replace_block(to, bytes);
    fg_release(&supply);
    if (block == NULL)
        return false;
    if (to->unscanned != to->free)
        to->skipped.items[to->skipped.length++] =
            (struct range){to->unscanned, to->free};
    to->unscanned = to->free = block->start;
    to->top_of_space = end_of_objects(block);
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
    struct to_space *to = &fg_tracer->to;
    bool takes_hash = (header & SALT_MASK) != 0 && (header & HASH_STORED) == 0;
    size_t bytes = header_bytes(header) + (takes_hash ? 2 : 1) * WORD;
    if ((header & ANCHORED) != 0 || is_better_left(object, header) ||
        (bytes > (size_t)(to->top_of_space - to->free) &&
         !next_block(to, bytes))) {
        *flags_at(object) |= CAREFUL;
        fg_keep(object);
        return object;
    }
    char *moved = copy_aligned(&to->free, object, header);
    if (takes_hash) {
        *header_of(moved) += HASH_STORED + WORD;
        *(any_word *)to->free = first_hash(object, header);
        to->free += WORD;
    }
    if ((*flags_at(object) & AWAITED) != 0)
        fg_wake_ties(object);
    return moved;
}

/* Minor flips go on filling the same blocks, which are old and so not
 * condemned. */
void fg_open_to_space(const struct flip *flip)
{
    for (size_t i = 0; i < MOST_TRACERS && flip->kind != MINOR; i++)
        fg_tracers[i].to =
            (struct to_space){.skipped = fg_tracers[i].to.skipped};
    copied = 0;
    is_full = false;
    leaves_bulky = !flip->moves_all && !flip->has_survey;
    fg_lend_reserve(true);
}

void fg_close_to_space(struct flip *flip)
{
    for (size_t i = 0; i < MOST_TRACERS; i++)
        finish_block(&fg_tracers[i].to);
    flip->copied = copied;
    flip->survived += copied;
    flip->ran_out_of_room = is_full;
    fg_lend_reserve(false);
}
