#include "space/large-fixed.h"

#include "os/memory.h"

/* Each move may add two mappings to the process, which can have only 65530. */
#define LEAST_TRANSPLANT (4 * MB)

/* The object may use all of its last page, but for the usual spare byte. */
static void set_size(struct block *block, size_t size)
{
    block->size =
        (size_t)(align_up(block->object + size + 1, PAGE) - 1 - block->object);
}

struct block *fg_take_large_fixed(size_t size, size_t align, size_t slack)
{
    size_t padding = excess(align, fg_system_page());
    struct block *block =
        fg_take_fixed(padding + size + 1 + slack, LARGE_FIXED);
    if (block != NULL) {
        block->object = align_up(block->start, align);
        set_size(block, size);
    }
    return block;
}

/* Slack is kept while the object grows into it, and not once it shrinks. */
bool fg_resize_large_fixed(struct block *block, size_t size)
{
    size_t before = block_size(block);
    size_t needed = (size_t)(block->object - block->start) + size + 1;
    bool shrinks = size + PAGE <= block->size;
    if ((shrinks || needed > before) && !fg_resize_block(block, needed) &&
        needed > before)
        return false;
    fg_fixed.bytes += block_size(block) - before;
    set_size(block, size);
    return true;
}

bool fg_transplant_large_fixed(struct block *from, struct block *to)
{
    struct range pages = {
        from->object, align_up(from->object + from->size, fg_system_page())};
    return from->size >= LEAST_TRANSPLANT && from->size <= to->size &&
           !from->is_guarded && !from->has_weak_entries &&
           fg_move_memory(pages, to->object);
}
