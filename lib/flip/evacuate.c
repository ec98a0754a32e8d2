#include "flip/evacuate.h"

#include "policy/limit.h"
#include "space/bump.h"
#include "trace/work.h"

/* Blocks are ranked by how full they are, in sixteenths.  One that has to keep
 * something cannot be freed, so it comes after all the others. */
enum { STEPS = 16, RANKS = 2 * (STEPS + 1), NOTHING_TO_MOVE = RANKS };

static void make_movable(const struct block *block)
{
    for (char *page = block->start; page < block->end; page += PAGE)
        *flags_at(page) |= MOVABLE;
}

void fg_choose_all_blocks(const struct flip *flip)
{
    FOR_EACH_BLOCK (block, flip->from_space)
        if (block->role == BUMP)
            make_movable(block);
}

static bool has_pins(const struct block *block)
{
    for (char *page = block->start; page < block->end; page += PAGE)
        if (has_flag(page, HAS_PINS))
            return true;
    return false;
}

static bool has_to_stay(const struct flip *flip, const char *object)
{
    return has_state(object, PINNED) ||
           (*header_of(object) & flip->trace.stays) != 0;
}

static size_t staying_bytes(const struct flip *flip, const struct block *block)
{
    size_t bytes = 0;
    FOR_EACH_OBJECT (object, block, MARKED)
        if (has_to_stay(flip, object))
            bytes += header_bytes(*header_of(object));
    return bytes;
}

/* Headers are slow to read, and a wrong guess only wastes some copying. */
static bool seems_held(const struct flip *flip, const struct block *block)
{
    int patience = 32;
    FOR_EACH_OBJECT (object, block, MARKED)
        if (has_to_stay(flip, object) || --patience == 0)
            return patience != 0;
    return false;
}

/* Filling the gaps of a block that is more than half full is cheaper.  But a
 * nursery is best kept whole, and in the cache. */
static bool is_worth_emptying(const struct flip *flip, unsigned rank)
{
    return flip->plan.moves_all ||
           rank < (flip->record.kind == MINOR ? STEPS - 2 : STEPS / 2);
}

struct candidate {
    size_t marked; /* bytes */
    size_t loose;  /* of those, which could move */
    unsigned rank;
};

/* Several workers know only the pages that have pins, so that a flip with any
 * leaves all of such a block. */
static struct candidate assess(const struct flip *flip,
                               const struct block *block)
{
    size_t marked = fg_read_tally(&flip->trace, block);
    struct candidate candidate = {marked, marked, NOTHING_TO_MOVE};
    if (marked == 0)
        return candidate;
    size_t old = flip->record.kind == MINOR ? block->live : 0;
    size_t full = min_size((old + marked) * STEPS / block_size(block), STEPS);
    if (flip->plan.moves_all)
        candidate.loose = marked - staying_bytes(flip, block);
    else if (has_pins(block) || (is_worth_emptying(flip, (unsigned)full) &&
                                 seems_held(flip, block)))
        candidate.loose = 0;
    bool stays = candidate.loose != marked || old != 0 || block->is_owned;
    if (candidate.loose != 0)
        candidate.rank = (unsigned)(stays ? STEPS + 1 + full : full);
    return candidate;
}

/* The second pass finds the unpinned objects again, in the same way. */
static void unmark_loose(const struct flip *flip, struct block *block,
                         struct candidate candidate)
{
    fg_take_tally(&flip->trace, block);
    if (candidate.loose == candidate.marked) {
        fg_clear_state_bits(block_range(block), MARKED | GREY);
        return;
    }
    struct registers r = load_registers(flip->tracer);
    ASSERT(flip->trace.pins_exactly);
    FOR_EACH_OBJECT (object, block, MARKED) {
        if (has_to_stay(flip, object))
            tally(&r, object, header_bytes(*header_of(object)));
        else
            *state_at(object) &= (uint8_t)~MARKED;
    }
}

/* How many bytes of each rank the room allows.  False if the blocks that this
 * frees are too few for a second look at all that survived.  Those that new
 * objects would fill anyway are no gain. */
static bool ration_room(const struct flip *flip, size_t rations[RANKS + 1])
{
    size_t survivors = 0;
    size_t sizes[RANKS + 1] = {0};
    FOR_EACH_BLOCK (block, flip->from_space) {
        survivors += block->role == LARGE ? block_size(block) / 8 : 0;
        if (block->role != BUMP)
            continue;
        struct candidate candidate = assess(flip, block);
        survivors += candidate.marked;
        rations[candidate.rank] += candidate.loose;
        sizes[candidate.rank] += block_size(block);
    }
    size_t room = min_size(fg_room_to_copy(), flip->plan.allowance);
    size_t moved = 0;
    double gain = 0;
    for (unsigned rank = 0; rank < RANKS; rank++) {
        size_t all = rations[rank];
        rations[rank] = is_worth_emptying(flip, rank) ? min_size(all, room) : 0;
        room -= rations[rank];
        moved += rations[rank];
        if (rank <= STEPS && all != 0)
            gain += (double)excess(sizes[rank], all) * (double)rations[rank] /
                    (double)all;
    }
    size_t cost = survivors / 2 + percent_of(survivors, flip->plan.growth);
    return moved != 0 && (flip->plan.moves_all || gain > (double)cost);
}

bool fg_choose_sparse_blocks(const struct flip *flip)
{
    size_t rations[RANKS + 1] = {0};
    if (!ration_room(flip, rations))
        return false;
    FOR_EACH_BLOCK (block, flip->from_space) {
        if (block->role != BUMP)
            continue;
        struct candidate candidate = assess(flip, block);
        if (candidate.rank != NOTHING_TO_MOVE &&
            candidate.loose <= rations[candidate.rank]) {
            rations[candidate.rank] -= candidate.loose;
            unmark_loose(flip, block, candidate);
            make_movable(block);
        }
    }
    return true;
}
