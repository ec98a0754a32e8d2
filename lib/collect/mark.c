#include "collect/mark.h"

#include "collect/ties.h"
#include "heap/fixed.h"
#include "os/vector.h"

#define LARGE_PART (4 * KB)
#define SMALL_STACK (256 * KB)

struct block *fg_from_space;
bool fg_is_moving;
struct mark_stack fg_grey;

static struct region stack_memory;
static struct block *large_greys;

/* Slabs keep their own list, so overflow is a flag and not a place in one. */
static size_t overflowed_blocks;
static struct block *overflow_search;

static void use_stack_memory(size_t depth)
{
    fg_grey.bottom = (char **)stack_memory.start;
    fg_grey.top = fg_grey.bottom + depth;
    fg_grey.limit = fg_grey.bottom + stack_memory.mapped / WORD;
}

void fg_reset_marking(void)
{
    fg_shrink_region(&stack_memory, SMALL_STACK);
    if (stack_memory.start != NULL)
        use_stack_memory(0);
    while (large_greys != NULL)
        unlink_block(large_greys, BY_NEED);
    overflowed_blocks = 0;
    overflow_search = NULL;
    fg_is_moving = false;
}

/* The stack may take a sixty-fourth of what the heap does. */
void fg_push_on_full_stack(char *entry)
{
    size_t depth = stack_memory.mapped / WORD;
    size_t wanted = max_size(depth * WORD * 3 / 2, 64 * KB);
    if (wanted <= SMALL_STACK + fg_footprint.used / 64 &&
        fg_grow_region(&stack_memory, wanted)) {
        use_stack_memory(depth);
        *fg_grey.top++ = entry;
        return;
    }
    struct block *block = block_at(entry);
    if (block->role == BUMP)
        block->live += header_bytes(*header_of(entry));
    overflowed_blocks += !block->overflowed;
    block->overflowed = true;
}

struct block *fg_take_overflowed_block(void)
{
    while (overflowed_blocks != 0) {
        struct block *block =
            overflow_search != NULL ? overflow_search : fg_from_space;
        overflow_search = block->links[BY_STATE].next;
        if (block->overflowed) {
            block->overflowed = false;
            overflowed_blocks--;
            return block;
        }
    }
    return NULL;
}

void fg_grey_large(struct block *block)
{
    block->scanned = 0;
    if (block->role == WHOLE || !holds_no_pointers(*header_of(block->object)))
        link_block(&large_greys, block, BY_NEED);
}

bool fg_scan_large_part(gc_visitor *visitor)
{
    struct block *block = large_greys;
    if (block == NULL)
        return false;
    size_t from = block->scanned;
    block->scanned = fg_has_parts(block->object)
                         ? min_size(from + LARGE_PART, block->size)
                         : block->size;
    if (block->scanned == block->size)
        unlink_block(block, BY_NEED);
    fg_visit_part(block->object, from, block->scanned, visitor);
    return true;
}

void fg_keep(char *object)
{
    struct block *block = block_at(object);
    line_at(object)->mark |= bit_at(object);
    if (block->role == BUMP)
        push_grey(object);
    else if (block->role == SLAB)
        push_grey(object + GREY_SLOT);
    else
        fg_grey_large(block);
    if ((*flags_at(object) & AWAITED) != 0)
        fg_wake_ties(object);
}

void fg_pin_address(const char *address)
{
    char *object = fg_find_object(address);
    if (object == NULL)
        return;
    line_at(object)->pin |= bit_at(object);
    if (!is_marked(object))
        fg_keep(object);
}

void fg_pin_words(const any_word *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pin_word(words[i]);
}

void fg_scan_slot(char *slot)
{
    if (!is_free_slot(slot))
        fg_pin_words((const any_word *)slot,
                     slot_size(block_at(slot)->size_class) / WORD);
}
