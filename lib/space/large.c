#include "space/large.h"

#include "heap/types.h"
#include "space/visit.h"

static size_t extent(const struct block *block, const char *object)
{
    return WORD + fg_size_of_only_object(block, object);
}

static void visit(char *object, size_t from, size_t to, gc_visitor *visitor)
{
    fg_visit_by_header(object, block_at(object)->size, from, to, visitor);
}

/* A survivor holds all of its block: its padding, and its room to grow. */
static bool sweep_block(struct block *block, struct sweep *sweep)
{
    if (has_state(block->object, sweep->mark))
        sweep->survived += block_size(block) - extent(block, block->object);
    return fg_sweep_only_object(block, sweep);
}

struct space fg_large_space = {.role = LARGE,
                               .flags = IN_USE,
                               .find = fg_find_only_object,
                               .size = fg_size_of_only_object,
                               .extent = extent,
                               .visit = visit,
                               .sweep = sweep_block,
                               .drop = fg_drop_from_space};

char *fg_new_large_object(size_t size, size_t align, size_t slack)
{
    ASSERT(size % WORD == 0 && is_power_of_two(align));
    align = max_size(align, 2 * WORD);
    struct block *block =
        fg_enlarge_space(&fg_large_space, align + size + 1 + slack);
    if (block == NULL)
        return NULL;
    block->object = align_up(block->start + WORD, align);
    block->size = size;
    block->has_states = true;
    *header_of(block->object) = make_header(MAPPED, ATOMIC_TYPE);
    fg_make_young(block, block_size(block));
    return block->object;
}
