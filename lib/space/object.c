#include "space/object.h"

#include "heap/types.h"
#include "os/sanitizer.h"
#include "space/visit.h"

char *fg_find_object(const void *address)
{
    if (UNLIKELY(fg_sanitized))
        address = fg_vouch_for(address);
    if (!has_flag(address, IN_USE))
        return NULL;
    struct block *block = block_at(address);
    ASSERT(range_holds(block_range(block), address));
    return !block->quarantined ? block->space->find(block, address) : NULL;
}

size_t fg_object_size(const void *object)
{
    const struct block *block = block_at(object);
    return block->space->size(block, object);
}

size_t fg_object_bytes(const void *object)
{
    const struct block *block = block_at(object);
    return block->space->extent(block, object);
}

const char *fg_object_type_name(const void *object)
{
    return has_flag(object, HEADERLESS)
               ? "malloc"
               : fg_type(header_type(*header_of(object)))->name;
}

void fg_visit_part(char *object, size_t from, size_t to, gc_visitor *visitor)
{
    block_at(object)->space->visit(object, from, to, visitor);
}

void fg_visit_object(char *object, gc_visitor *visitor)
{
    fg_visit_part(object, 0, fg_object_size(object), visitor);
}

bool fg_has_parts(const char *object)
{
    if (!has_flag(object, HEADERLESS))
        return fg_header_has_parts(*header_of(object));

    /* A visit to all of a large block of malloc's can skip unwritten pages, but
     * is too long for a slice. */
    const struct block *block = block_at(object);
    return block->scanning != SCAN_BY_VISIT ||
           (block->role == LARGE_FIXED && fg_heap.is_marking);
}

static char *visit_overlap(char *object, struct range range,
                           gc_visitor *visitor)
{
    size_t size = fg_object_size(object);
    size_t from = excess((uintptr_t)range.start, (uintptr_t)object);
    size_t to = min_size(size, (size_t)(range.end - object));
    if (from >= size)
        return range.start;
    if ((uintptr_t)range.end % PAGE == 0 && block_at(object)->role == BUMP)
        to = size; /* see may_be_unwatched */
    bool has_header =
        !has_flag(object, HEADERLESS) &&
        (block_at(object)->object != NULL ? range.start == object - WORD
                                          : range.start < object);
    if (has_header || !fg_has_parts(object)) {
        from = 0;
        to = size;
    }
    fg_visit_part(object, from, to, visitor);
    return object + to;
}

static char *visit_in_block(const struct block *block, struct range range,
                            unsigned bits, gc_visitor *visitor)
{
    size_t header = has_flag(block->start, HEADERLESS) ? 0 : WORD;
    char *done = range.start;
    char *object = block->object != NULL
                       ? (has_state(block->object, bits) ? block->object : NULL)
                       : fg_last_with(block->start, range.start, bits);
    struct range rest = {align_up(range.start + 1, WORD),
                         align_up(range.end + header, GRANULE)};
    if (rest.end > block->end)
        rest.end = block->end;
    if (object == NULL && block->object == NULL)
        object = first_with(rest, bits);
    while (object != NULL && object - header < range.end) {
        done = visit_overlap(object, range, visitor);
        if (block->object != NULL)
            break;
        if (rest.start < object + GRANULE)
            rest.start = object + GRANULE;
        object = first_with(rest, bits);
    }
    return done;
}

char *fg_visit_range(struct range range, unsigned bits, gc_visitor *visitor)
{
    char *done = range.start;
    while (range.start < range.end) {
        char *end = align_up(range.start + 1, PAGE);
        if (has_flag(range.start, IN_USE)) {
            const struct block *block = block_at(range.start);
            end = block->end < range.end ? block->end : range.end;
            if (!block->is_guarded && !block->quarantined)
                done = visit_in_block(block, (struct range){range.start, end},
                                      is_unswept(block) ? CYCLE_MARKED : bits,
                                      visitor);
        }
        range.start = end;
    }
    return done;
}
