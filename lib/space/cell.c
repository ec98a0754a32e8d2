#include "space/cell.h"

#include <string.h>

/* Smaller blocks fall empty sooner; larger ones cost a flip less. */
#define LEAST_BLOCK (16 * KB)

/* A block with less of it free than this share is not worth the search. */
enum { LEAST_FREE_SHARE = 16 };

typedef uint8_t sixteen_states __attribute__((vector_size(16), may_alias));

size_t fg_size_of_cell_class(unsigned size_class)
{
    const unsigned fine = FINE_CELL / GRANULE;
    if (size_class <= fine)
        return size_class * GRANULE;
    unsigned step = size_class - fine;
    return (FINE_CELL / 8 << step / 8) * (8 + step % 8);
}

static char *find(struct block *block, const char *address)
{
    return range_holds(block_range(block), address) ? cell_around(address)
                                                    : NULL;
}

static size_t size_of(const struct block *block, const char *cell)
{
    ASSERT(range_holds(block_range(block), cell));
    return cell_size(block);
}

static void visit_words(char *cell, size_t from, size_t to, gc_visitor *visitor)
{
    to = min_size(to, cell_size(block_at(cell)));
    if (from < to)
        visitor->ambiguous(visitor, (const any_word *)(cell + from),
                           (to - from) / WORD);
}

static void visit_nothing(char *cell, size_t from, size_t to,
                          gc_visitor *visitor)
{
    ASSERT(has_state(cell, START) && from <= to && visitor != NULL);
}

static void offer(struct block *block)
{
    link_block(&kind_of_cells(block)->with_room[block->cell_class], block,
               BY_NEED);
}

/* Returns how many of the page's cells live.  No mark is left for a later pass
 * to take off, since the block's owner writes its states without the lock. */
static size_t sweep_page(const char *page, uint8_t alive)
{
    sixteen_states *states = (sixteen_states *)state_at(page);
    sixteen_states counts = {0};
    for (size_t i = 0; i < PAGE / GRANULE / sizeof *states; i++) {
        sixteen_states lives = (sixteen_states)((states[i] & alive) != 0);
        states[i] = lives & (uint8_t)(START | OLD);
        counts -= lives;
    }
    uint64_t halves[2];
    memcpy(halves, &counts, sizeof halves);
    return (halves[0] * eight_times(1) >> 56) +
           (halves[1] * eight_times(1) >> 56);
}

static bool sweep_cells(struct block *block, struct sweep *sweep)
{
    size_t count = 0;
    for (const char *page = block->start; page < block->end; page += PAGE)
        count += sweep_page(page, (uint8_t)sweep->alive);
    block->live = count * block->cell_size;
    sweep->survived += block->live;
    kind_of_cells(block)->survived += block->live;

    size_t unused = block_size(block) - block->live;
    bool has_room = unused >= max_size(block->cell_size,
                                       block_size(block) / LEAST_FREE_SHARE);
    block->has_freed_cells = has_room && block->is_owned;
    if (block->is_owned)
        return true;
    if (has_room && count != 0)
        offer(block);
    else
        unlink_block(block, BY_NEED);
    block->has_states = count != 0;
    return count != 0;
}

static bool sweep_large(struct block *block, struct sweep *sweep)
{
    bool lives = fg_sweep_only_object(block, sweep);
    kind_of_cells(block)->survived += lives ? block->size : 0;
    return lives;
}

void fg_start_cell_kind(struct cell_kind *kind,
                        void (*visit)(char *object, size_t from, size_t to,
                                      gc_visitor *visitor))
{
    ASSERT(kind->number < CELL_KINDS);
    if (kind->scanning != SCAN_BY_VISIT)
        visit = kind->scanning == SCAN_WORDS ? visit_words : visit_nothing;
    kind->small = (struct space){.role = CELLS,
                                 .flags = IN_USE | HEADERLESS | DIRECT,
                                 .find = find,
                                 .size = size_of,
                                 .extent = size_of,
                                 .visit = visit,
                                 .sweep = sweep_cells,
                                 .drop = fg_drop_from_space};
    kind->large = kind->small;
    kind->large.role = LARGE_CELL;
    kind->large.flags = IN_USE | HEADERLESS;
    kind->large.sweep = sweep_large;
}

/* A block that is yet to be swept will be offered again then. */
struct block *fg_reuse_cell_block(struct cell_kind *kind, unsigned size_class)
{
    for (struct block *block; (block = kind->with_room[size_class]) != NULL;) {
        unlink_block(block, BY_NEED);
        block->is_owned = !is_unswept(block);
        if (block->is_owned)
            return block;
    }
    return NULL;
}

static struct block *new_block(struct cell_kind *kind, struct space *space,
                               size_t size)
{
    struct block *block = fg_enlarge_space(space, size);
    if (block != NULL) {
        block->scanning = kind->scanning;
        block->has_states = true;
    }
    return block;
}

/* The least that wastes no more than a thirty-second. */
static size_t block_size_for(size_t size)
{
    size_t bytes = LEAST_BLOCK;
    while (bytes % size > bytes / 32)
        bytes += PAGE;
    return bytes;
}

struct block *fg_new_cell_block(struct cell_kind *kind, unsigned size_class)
{
    size_t size = fg_size_of_cell_class(size_class);
    ASSERT(cell_class(size) == size_class);
    struct block *block = new_block(kind, &kind->small, block_size_for(size));
    if (block == NULL)
        return NULL;
    block->cell_size = (uint32_t)size;
    block->cell_class = size_class;
    block->is_owned = true;
    struct cell_page *pages = &fg_heap.cells[heap_offset(block->start) / PAGE];
    for (size_t i = 0; i < block_size(block) / PAGE; i++)
        pages[i] = (struct cell_page){.reciprocal = UINT32_MAX / size + 1,
                                      .granules = (uint16_t)(size / GRANULE),
                                      .position = (uint8_t)i,
                                      .scanning = kind->scanning};
    return block;
}

void fg_disown_cell_block(struct block *block)
{
    ASSERT(block->is_owned);
    if (block->has_freed_cells)
        offer(block);
    block->is_owned = block->was_clean = block->has_freed_cells = false;
}

char *fg_new_large_cell(struct cell_kind *kind, size_t size)
{
    struct block *block = new_block(kind, &kind->large, size);
    if (block == NULL)
        return NULL;
    block->object = block->start;
    block->size = block_size(block);
    *state_at(block->object) = START;
    return block->object;
}

/* The block's owner may be searching it meanwhile. */
void fg_release_cell(char *cell)
{
    struct block *block = block_at(cell);
    __atomic_store_n(state_at(cell), 0, __ATOMIC_RELEASE);
    if (block->role == LARGE_CELL)
        fg_drop_from_space(block);
    else if (block->is_owned)
        block->has_freed_cells = true;
    else if (block->links[BY_NEED].back == NULL)
        offer(block);
}

void fg_visit_cells_of(const struct cell_kind *kind, struct block *blocks,
                       unsigned bits, gc_visitor *visitor)
{
    if (kind->small.bytes + kind->large.bytes == 0)
        return;
    FOR_EACH_BLOCK (block, blocks) {
        if (block->space != &kind->small && block->space != &kind->large)
            continue;
        FOR_EACH_OBJECT (cell, block, bits) {
            if (kind->is_root)
                visitor->ambiguous(visitor, &(any_word){(uintptr_t)cell}, 1);
            else
                block->space->visit(cell, 0, cell_size(block), visitor);
        }
    }
}
