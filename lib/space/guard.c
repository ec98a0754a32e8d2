#include "space/guard.h"

#include "os/maps.h"

struct block *fg_guarded_large;

void fg_guard_range(struct range range)
{
    char *end = fg_heap.base + fg_heap.size;
    char *at = range.start > fg_heap.base ? range.start : fg_heap.base;
    while (at < range.end && at < end) {
        if (!has_flag(at, HEADERLESS)) {
            at += PAGE;
            continue;
        }
        struct block *block = block_at(at);
        block->is_guarded = true;
        if (block->role == LARGE_FIXED)
            link_block(&fg_guarded_large, block, BY_NEED);
        at = block->end;
    }
}

/* Mappings come in order, so what lies between two ordinary ones is not. */
static bool guard_up_to(const struct mapping *mapping, void *context)
{
    char **ordinary_end = context;
    if (mapping->readable && mapping->writable && !mapping->of_file) {
        fg_guard_range((struct range){*ordinary_end, mapping->range.start});
        *ordinary_end = mapping->range.end;
    }
    return *ordinary_end < fg_heap.base + fg_heap.size;
}

/* A map that cannot be read will end the flip, when it looks for roots. */
void fg_guard_changed_pages(void)
{
    char *ordinary_end = NULL;
    fg_each_mapping(guard_up_to, &ordinary_end);
}
