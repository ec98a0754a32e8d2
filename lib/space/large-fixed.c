#include "space/large-fixed.h"

#include "os/maps.h"
#include "os/memory.h"
#include "space/unaligned.h"

/* Each move may add two mappings to the process, which can have only 65530. */
#define LEAST_TRANSPLANT (4 * MB)

#define MAY_BE_SPARSE (256 * KB)

size_t fg_unwritten_bytes;

static size_t extent(const struct block *block, const char *object)
{
    return fg_size_of_only_object(block, object) + 1;
}

struct visit {
    gc_visitor *visitor;
    char *end;
};

/* An unaligned pointer may end in the word after the part. */
static bool visit_words(struct range part, void *context)
{
    const struct visit *visit = context;
    size_t size =
        min_size(range_size(part) + WORD, (size_t)(visit->end - part.start));
    fg_visit_every_offset(visit->visitor, (const any_word *)part.start,
                          size / WORD);
    fg_unwritten_bytes = excess(fg_unwritten_bytes, range_size(part));
    return true;
}

/* Programs ask malloc for far more than they use, and to read the rest would
 * take a fault for each page. */
static void visit(char *object, size_t from, size_t to, gc_visitor *visitor)
{
    const struct block *block = block_at(object);
    struct range part = {object + from, object + to};
    struct visit visit = {visitor, object + extent(block, object)};
    if (block->is_guarded)
        return;
    fg_unwritten_bytes += range_size(part);
    if (range_size(part) < MAY_BE_SPARSE) {
        visit_words(part, &visit);
        return;
    }
    fg_each_written_part(&(struct mapping){.readable = true}, part, visit_words,
                         &visit);
    fg_close_pagemap();
}

struct space fg_large_fixed_space = {.role = LARGE_FIXED,
                                     .flags = IN_USE | HEADERLESS,
                                     .find = fg_find_only_object,
                                     .size = fg_size_of_only_object,
                                     .extent = extent,
                                     .visit = visit,
                                     .sweep = fg_sweep_only_object,
                                     .drop = fg_drop_from_space};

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
        fg_enlarge_space(&fg_large_fixed_space, padding + size + 1 + slack);
    if (block != NULL) {
        fg_generations.has_untyped = true;
        block->scanning = SCAN_BY_VISIT;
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
    fg_large_fixed_space.bytes += block_size(block) - before;
    set_size(block, size);
    return true;
}

bool fg_transplant_large_fixed(struct block *from, struct block *to)
{
    struct range pages = {
        from->object, align_up(from->object + from->size, fg_system_page())};
    return from->size >= LEAST_TRANSPLANT && from->size <= to->size &&
           !fg_heap.is_marking && !from->is_guarded &&
           !from->has_weak_entries && fg_move_memory(pages, to->object);
}
