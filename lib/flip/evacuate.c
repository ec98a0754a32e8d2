#include "flip/evacuate.h"

#include "heap/settings.h"
#include "policy/limit.h"
#include "policy/policy.h"
#include "space/space.h"
#include "trace/mark.h"

/* Blocks are ranked by how full they are, in sixteenths.  One with a pin cannot
 * be freed, so it comes after all the others. */
enum { STEPS = 16, RANKS = 2 * (STEPS + 1), NOTHING_TO_MOVE = RANKS };

/* Copying in the order of the trace, when the room runs out halfway, leaves
 * every block partly full and none free.  And a missing root shows only if its
 * object moves. */
void fg_plan_evacuation(struct flip *flip)
{
    flip->has_survey =
        fg_space.has_untyped || fg_room_to_copy() < fg_expected_survivors(flip);
    flip->moves_all = flip->kind == COMPACTING || fg_settings.verify ||
                      fg_settings.stress != 0;
}

static bool has_marks(const char *page)
{
    uint64_t marks = 0;
    for (size_t i = 0; i < PAGE / LINE; i++)
        marks |= line_at(page)[i].mark;
    return marks != 0;
}

static void make_movable(const struct block *block)
{
    unsigned care = fg_settings.serves_malloc ? CAREFUL : 0;
    fg_set_flags(block, IN_USE | CONDEMNED | MOVABLE | care);
    for (char *page = block->start; page < block->end && block->has_bits;
         page += PAGE)
        if (has_marks(page))
            *flags_at(page) |= CAREFUL;
}

void fg_choose_all_blocks(void)
{
    fg_is_moving = true;
    FOR_EACH_BLOCK (block, fg_from_space)
        if (block->role == BUMP)
            make_movable(block);
}

size_t fg_pinned_bytes(const struct block *block)
{
    uint64_t loose = 0;
    if (block->live == 0)
        return 0;
    FOR_EACH_LINE (line, block)
        loose |= line->mark & ~line->pin;
    if (loose == 0)
        return block->live;
    size_t pinned = 0;
    FOR_EACH_LINE (line, block)
        FOR_EACH_BIT (i, line->pin)
            pinned +=
                header_bytes(*header_of(address_of_bit(line, (unsigned)i)));
    return pinned;
}

static unsigned rank_of(const struct block *block)
{
    if (block->role != BUMP || block->pinned == block->live)
        return NOTHING_TO_MOVE;
    unsigned rank = (unsigned)(block->live * STEPS / block_size(block));
    return block->pinned != 0 || block->is_owned ? STEPS + 1 + rank : rank;
}

/* Filling the gaps of a block that is more than half full is cheaper.  But a
 * nursery is best kept whole, and in the cache. */
static bool is_worth_emptying(const struct flip *flip, unsigned rank)
{
    return flip->moves_all ||
           rank % (STEPS + 1) < (flip->kind == MINOR ? STEPS - 2 : STEPS / 2);
}

/* The second pass finds the unpinned objects again, in the same way. */
static void unmark_loose(struct block *block)
{
    FOR_EACH_LINE (line, block)
        line->mark = line->pin;
    block->live = block->pinned;
    block->has_bits = true;
}

/* How many bytes of each rank the room allows.  False if the blocks that this
 * frees are too few for a second look at all that survived. */
static bool ration_room(const struct flip *flip, size_t rations[RANKS + 1])
{
    size_t survivors = 0;
    size_t sizes[RANKS + 1] = {0};
    FOR_EACH_BLOCK (block, fg_from_space) {
        survivors += block->role == LARGE ? block_size(block) / 8 : block->live;
        if (block->role != BUMP)
            continue;
        block->pinned = fg_pinned_bytes(block);
        rations[rank_of(block)] += block->live - block->pinned;
        sizes[rank_of(block)] += block_size(block);
    }
    size_t room = fg_room_to_copy();
    size_t moved = 0;
    double gain = 0;
    for (unsigned rank = 0; rank < RANKS; rank++) {
        size_t all = rations[rank];
        rations[rank] = is_worth_emptying(flip, rank) ? min_size(all, room) : 0;
        room -= rations[rank];
        moved += rations[rank];
        if (rank <= STEPS && all != 0)
            gain += (double)(sizes[rank] - all) * (double)rations[rank] /
                    (double)all;
    }
    return moved != 0 && (flip->moves_all || gain > (double)survivors / 2);
}

bool fg_choose_sparse_blocks(const struct flip *flip)
{
    size_t rations[RANKS + 1] = {0};
    if (!ration_room(flip, rations))
        return false;
    fg_is_moving = true;
    FOR_EACH_BLOCK (block, fg_from_space) {
        unsigned rank = rank_of(block);
        if (rank != NOTHING_TO_MOVE &&
            block->live - block->pinned <= rations[rank]) {
            rations[rank] -= block->live - block->pinned;
            unmark_loose(block);
            make_movable(block);
        }
    }
    return true;
}
