#include "space/space.h"

#include "os/sanitizer.h"

struct generations fg_generations;

/* A sanitizer has to be told of each word that is found to be an address. */
struct block *fg_enlarge_space(struct space *space, size_t size)
{
    if (fg_sanitized)
        space->flags &= ~(unsigned)DIRECT;
    struct block *block = fg_take_block(size, space->role, space->flags);
    if (block != NULL) {
        block->space = space;
        block->sweeps = fg_generations.sweeps;
        space->bytes += block_size(block);
        link_block(&fg_generations.old, block, BY_STATE);
    }
    return block;
}

void fg_make_young(struct block *block, size_t bytes)
{
    ASSERT(bytes <= block_size(block));
    block->is_young = true;
    link_block(&fg_generations.young, block, BY_STATE);
    fg_generations.spent += bytes;
}

void fg_leave_space(struct block *block)
{
    ASSERT(block->space->bytes >= block_size(block));
    block->space->bytes -= block_size(block);
}

void fg_drop_from_space(struct block *block)
{
    fg_leave_space(block);
    fg_drop_block(block);
}

void fg_ignore_words(gc_visitor *visitor, const any_word *words, size_t count)
{
    (void)visitor;
    (void)words;
    (void)count;
}

char *fg_find_only_object(struct block *block, const char *address)
{
    return (uintptr_t)address - (uintptr_t)block->object <= block->size
               ? block->object
               : NULL;
}

size_t fg_size_of_only_object(const struct block *block, const char *object)
{
    ASSERT(object == block->object);
    return block->size;
}

bool fg_sweep_only_object(struct block *block, struct sweep *sweep)
{
    uint8_t *state = state_at(block->object);
    if ((*state & sweep->alive) == 0)
        return false;
    block->live = block->space->extent(block, block->object);
    if ((*state & sweep->mark) != 0) {
        sweep->survived += block->live;
        sweep->pinned += (*state & PINNED) != 0 ? block->live : 0;
    }
    *state = (uint8_t)((*state & sweep->kept) | OLD);
    block->has_states = true;
    return true;
}
