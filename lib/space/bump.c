#include "space/bump.h"

#include "os/memory.h"
#include "space/index.h"
#include "space/visit.h"

/* A block in recyclable[n] has a free run of at least 2^n bytes. */
enum { BINS = 17 };
static struct block *recyclable[BINS];

struct block *fg_new_bump_block(size_t bytes, size_t size)
{
    size_t count = max_size(
        excess(min_size(size, fg_footprint.limit / 64), 2 * WORD) / bytes, 1);

    /* The pages must not end much further on than the last object does. */
    while (size != 0 && count * bytes < 16 * PAGE &&
           round_up(count * bytes + 2 * WORD, PAGE) - count * bytes >
               count * bytes / 16)
        count++;
    struct block *block =
        fg_enlarge_space(&fg_bump_space, count * bytes + 2 * WORD);
    if (block != NULL) {
        block->fresh = block->fresh_end = block->start;
        block->has_states = true;
    }
    return block;
}

/* Those that are swept come first in a bin. */
struct block *fg_take_recyclable(size_t bytes, bool widest)
{
    unsigned least = bytes > 1 ? floor_log2(bytes - 1) + 1 : 0;
    for (unsigned i = least; i < BINS; i++) {
        struct block *block = recyclable[widest ? BINS - 1 + least - i : i];
        if (block != NULL && !is_unswept(block)) {
            ASSERT(block->role == BUMP && !block->is_owned);
            unlink_block(block, BY_NEED);
            return block;
        }
    }
    return NULL;
}

/* The states of 256 bytes of heap, which the sweep takes in one step. */
typedef uint8_t stretch __attribute__((vector_size(16), may_alias));
typedef uint64_t halves __attribute__((vector_size(16)));
#define STRETCH (sizeof(stretch) * GRANULE)

/* How many are not zero. */
FG_INLINE size_t count_set(stretch states)
{
    halves ones = (halves)((stretch)(states != 0) & 1);
    return eight_times(1) * (ones[0] + ones[1]) >> 56;
}

/* What the sweep of the states learns on its way. */
struct survivors {
    size_t count;
    size_t marked;
    size_t pinned;        /* of those */
    struct range longest; /* run of stretches in which none starts */
};

static struct survivors sweep_states(const struct block *block,
                                     const struct sweep *sweep)
{
    struct survivors found = {.longest = {block->start, block->start}};
    uint8_t alive_bits = (uint8_t)sweep->alive;
    uint8_t kept_bits = (uint8_t)sweep->kept;
    char *empty_since = block->start;
    stretch *states = (stretch *)state_at(block->start);
    for (char *at = block->start, *end = block->end; at < end; states++) {
        stretch alive = (stretch)((*states & alive_bits) != 0);
        stretch marked = (stretch)((*states & MARKED) != 0);
        size_t count = count_set(alive);
        found.count += count;
        found.marked += count_set(marked);
        found.pinned += count_set(*states & marked & PINNED);
        *states = ((*states & kept_bits) | OLD) & alive;
        at += STRETCH;
        empty_since = count != 0 ? at : empty_since;
        if ((size_t)(at - empty_since) > range_size(found.longest))
            found.longest = (struct range){empty_since, at};
    }
    return found;
}

/* No less than the mean run, nor than what the object before the longest empty
 * part leaves of that.  Only that object's header is read. */
static size_t surest_run(const struct block *block, struct survivors found)
{
    char *start = found.longest.start;
    char *before = start > block->start
                       ? fg_last_with(block->start, start - 1, START)
                       : NULL;
    if (before != NULL)
        start = before - WORD + header_bytes(*header_of(before));
    return max_size(
        excess((uintptr_t)found.longest.end - WORD, (uintptr_t)start),
        excess(block_size(block), block->live + WORD) / (found.count + 1));
}

/* Going through a nearly full block costs more than its free runs are worth. */
static void list_if_recyclable(struct block *block, struct survivors found)
{
    unlink_block(block, BY_NEED);
    if (!block->is_owned &&
        block_size(block) - block->live >= block_size(block) / 16) {
        unsigned bin = floor_log2(surest_run(block, found) | 1);
        link_block(&recyclable[min_size(bin, BINS - 1)], block, BY_NEED);
    }
}

static bool sweep_block(struct block *block, struct sweep *sweep)
{
    size_t old = (sweep->alive & OLD) != 0 ? block->live : 0;
    block->live = min_size(old + sweep->tally, block_size(block));
    if (block->live == 0 && !block->is_owned)
        return false;
    sweep->survived += sweep->tally;
    struct survivors found = sweep_states(block, sweep);

    /* To be exact would take a look at every pinned object. */
    sweep->pinned += sweep->tally * found.pinned / max_size(found.marked, 1);
    block->fresh = block->fresh_end;
    list_if_recyclable(block, found);
    return true;
}

static bool free_pages(struct block *block, struct range pages,
                       struct block **rest)
{
    if (!fg_cut_block(block, pages, rest))
        return false;
    fg_bump_space.bytes -= range_size(pages);
    if (*rest != NULL)
        link_block(&fg_generations.old, *rest, BY_STATE);
    return true;
}

static void settle_piece(struct block *piece)
{
    struct survivors found = {.longest = {piece->start, piece->start}};
    piece->live = 0;
    piece->fresh = piece->fresh_end = piece->start;
    FOR_EACH_OBJECT (object, piece, OLD) {
        piece->live += header_bytes(*header_of(object));
        found.count++;
    }
    list_if_recyclable(piece, found);
}

/* The first whole pages with no object and no spare word; or an empty range. */
static struct range find_empty_pages(const struct block *block)
{
    size_t page = fg_system_page();
    char *start = block->start;
    FOR_EACH_OBJECT (object, block, OLD) {
        if (align_down(object - WORD, page) > start)
            return (struct range){start, align_down(object - WORD, page)};
        start = align_up(object + header_bytes(*header_of(object)), page);
    }
    return (struct range){start, block->end};
}

void fg_free_empty_pages(struct block *block)
{
    ASSERT(!block->is_owned && !block->is_young && block->live != 0);
    for (struct block *rest;;) {
        struct range pages = find_empty_pages(block);
        if (range_size(pages) == 0 || !free_pages(block, pages, &rest))
            return;
        settle_piece(block);
        if (rest != NULL) {
            settle_piece(rest);
            block = rest;
        }
    }
}

static size_t size_of(const struct block *block, const char *object)
{
    (void)block;
    return header_payload(*header_of(object));
}

static size_t extent(const struct block *block, const char *object)
{
    (void)block;
    return header_bytes(*header_of(object));
}

static void visit(char *object, size_t from, size_t to, gc_visitor *visitor)
{
    fg_visit_by_header(object, size_of(NULL, object), from, to, visitor);
}

struct space fg_bump_space = {.role = BUMP,
                              .flags = IN_USE | DIRECT,
                              .find = fg_find_bumped,
                              .size = size_of,
                              .extent = extent,
                              .visit = visit,
                              .sweep = sweep_block,
                              .drop = fg_drop_from_space};
