/* The mark stack is small on purpose.  What overflows it is noted in the grey
 * bits, and comes back in order of address, which memory serves far faster than
 * the order of a large array's elements. */
#include "trace/mark.h"

#include "os/maps.h"
#include "space/fixed.h"
#include "weak/weak.h"

#define LARGE_PART (4 * KB)
#define MAY_BE_SPARSE (256 * KB)

enum { LOOKAHEAD = 16 };

struct block *fg_from_space;
bool fg_is_moving;
size_t fg_unwritten_bytes;

void fg_begin_marking(char **stack, size_t capacity)
{
    fg_become_tracer(0, stack, capacity);
    fg_is_moving = false;
    fg_unwritten_bytes = 0;
}

void fg_abandon_marking(void)
{
    while (fg_tracer->grey.large != NULL)
        unlink_block(fg_tracer->grey.large, BY_NEED);
}

void fg_overflow(char *entry)
{
    struct greys *grey = &fg_tracer->grey;
    struct block *block = block_at(entry);
    line_at(entry)->grey |= bit_at(entry);
    if (block->has_greys)
        return;
    block->has_greys = true;
    block->next_grey = NULL;
    *(grey->first != NULL ? &grey->last->next_grey : &grey->first) = block;
    grey->last = block;
}

/* From the top down, so that they come off from the bottom up. */
bool fg_refill_mark_stack(void)
{
    struct greys *grey = &fg_tracer->grey;
    struct block *block = grey->first;
    if (block == NULL)
        return false;
    if (fg_has_company)
        fg_claim(block);
    size_t tag = block->role == SLAB ? GREY_SLOT : 0;
    for (struct line *line = end_of_lines(block);
         line-- != first_line(block);) {
        while (line->grey != 0) {
            if (grey->top == grey->limit)
                return true;
            unsigned bit = floor_log2(line->grey);
            line->grey ^= UINT64_C(1) << bit;
            *grey->top++ = address_of_bit(line, bit) + tag;
        }
    }
    block->has_greys = false;
    grey->first = block->next_grey;
    return true;
}

void fg_grey_large(struct block *block)
{
    block->scanned = 0;
    if (block->role == LARGE_FIXED
            ? !block->is_guarded
            : !holds_no_pointers(*header_of(block->object)))
        link_block(&fg_tracer->grey.large, block, BY_NEED);
}

static bool pin_written_part(struct range part, void *unused)
{
    (void)unused;
    fg_pin_words((const any_word *)part.start, range_size(part) / WORD);
    fg_unwritten_bytes = excess(fg_unwritten_bytes, range_size(part));
    return true;
}

/* Programs ask malloc for far more than they use, and to read the rest would
 * take a fault for each page. */
static void scan_written_parts(struct block *block)
{
    const struct mapping heap = {.readable = true};
    unlink_block(block, BY_NEED);
    fg_unwritten_bytes += block->size;
    fg_each_written_part(
        &heap, (struct range){block->object, block->object + block->size},
        pin_written_part, NULL);
    fg_close_pagemap();
}

bool fg_scan_large_part(gc_visitor *visitor)
{
    struct block *block = fg_tracer->grey.large;
    if (block == NULL)
        return false;
    if (block->role == LARGE_FIXED && block->size >= MAY_BE_SPARSE &&
        !fg_is_moving) {
        scan_written_parts(block);
        return true;
    }
    size_t from = block->scanned;
    block->scanned = fg_is_moving && fg_has_parts(block->object)
                         ? min_size(from + LARGE_PART, block->size)
                         : block->size;
    if (block->scanned == block->size)
        unlink_block(block, BY_NEED);
    fg_visit_part(block->object, from, block->scanned, visitor);
    return true;
}

void fg_keep(char *object)
{
    struct greys *grey = &fg_tracer->grey;
    struct block *block = block_at(object);
    line_at(object)->mark |= bit_at(object);
    if (block->role == BUMP)
        push_grey(&grey->top, grey->limit, object);
    else if (block->role == SLAB)
        push_grey(&grey->top, grey->limit, object + GREY_SLOT);
    else
        fg_grey_large(block);
    if ((*flags_at(object) & AWAITED) != 0)
        fg_wake_ties(object);
}

void fg_pin_address(const char *address)
{
    if (fg_has_company) {
        if (is_pinned(address))
            return;
        fg_claim(block_at(address));
    }
    char *object = fg_find_object(address);
    if (object == NULL)
        return;
    line_at(object)->pin |= bit_at(object);
    if (!is_marked(object))
        fg_keep(object);
}

void fg_pin_words(const any_word *words, size_t count)
{
    struct heap_view heap = view_heap();
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count &&
            heap_offset(untag(words[i + LOOKAHEAD])) < fg_heap.size)
            __builtin_prefetch(line_at(untag(words[i + LOOKAHEAD])), 1);
        pin_word(&heap, words[i]);
    }
    heap.tracer->grey.top = heap.grey_top;
}

void fg_scan_slot(char *slot)
{
    if (!is_free_slot(slot))
        fg_pin_words((const any_word *)slot,
                     slot_size(block_at(slot)->size_class) / WORD);
}
