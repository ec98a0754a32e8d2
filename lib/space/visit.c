#include "space/visit.h"

#include "heap/settings.h"
#include "heap/types.h"
#include "space/unaligned.h"

#include <string.h>

static void show(gc_visitor *visitor, enum slot_kind kind, char *start,
                 size_t count)
{
    if (kind == EXACT)
        visitor->exact(visitor, (any_pointer *)start, count);
    else if (kind == CURSOR)
        visitor->cursors(visitor, (any_pointer *)start, count);
    else
        visitor->ambiguous(visitor, (any_word *)start, count);
}

/* A visitor sees only aligned slots, so one in a packed array is copied. */
static void show_unaligned(gc_visitor *visitor, enum slot_kind kind, char *slot)
{
    char *value;
    memcpy(&value, slot, WORD);
    char *copy = value;
    show(visitor, kind, (char *)&copy, 1);
    if (copy != value)
        memcpy(slot, &copy, WORD);
}

/* The slots of the head or the element at `base` that overlap `part`. */
static void visit_fields(char *base, const struct field *fields, size_t count,
                         struct range part, gc_visitor *visitor)
{
    for (size_t i = 0; i < count; i++) {
        char *start = base + fields[i].offset;
        size_t first = excess((uintptr_t)part.start, (uintptr_t)start) / WORD;
        size_t end = min_size(
            fields[i].count,
            (excess((uintptr_t)part.end, (uintptr_t)start) + WORD - 1) / WORD);
        if (UNLIKELY((uintptr_t)start % WORD != 0))
            for (; first < end; first++)
                show_unaligned(visitor, fields[i].kind, start + first * WORD);
        else if (first < end)
            show(visitor, fields[i].kind, start + first * WORD, end - first);
    }
}

static void visit_by_type(struct range object, const struct type *type,
                          struct range part, gc_visitor *visitor)
{
    bool traces_elements =
        type->trace != NULL && type->head == 0 && type->stride != 0;
    if (type->trace != NULL && !traces_elements)
        type->trace(object.start, visitor);
    visit_fields(object.start, type->fields, type->head_fields, part, visitor);
    if (type->stride == 0 || (!traces_elements && type->element_fields == 0))
        return;
    const struct field *fields = type->fields + type->head_fields;
    char *element = object.start + type->head;
    if (!traces_elements && type->stride == WORD) {
        struct field all = {0, excess(range_size(object), type->head) / WORD,
                            fields->kind};
        visit_fields(element, &all, 1, part, visitor);
        return;
    }
    if (part.start > element)
        element += (size_t)(part.start - element) / type->stride * type->stride;
    for (; element < part.end && element + type->stride <= object.end;
         element += type->stride) {
        if (traces_elements)
            type->trace(element, visitor);
        else
            visit_fields(element, fields, type->element_fields, part, visitor);
    }
}

static void visit_by_map(char *object, uint64_t header, gc_visitor *visitor)
{
    unsigned cursors =
        header_kind(header) == MIXED ? fg_cursor_maps[header_type(header)] : 0;
    FOR_EACH_BIT (i, header_map(header))
        show(visitor, (cursors >> i & 1) != 0 ? CURSOR : EXACT,
             object + i * WORD, 1);
}

void fg_visit_by_header(char *object, size_t size, size_t from, size_t to,
                        gc_visitor *visitor)
{
    uint64_t header = *header_of(object);
    ASSERT((header & FORWARDED) == 0 && from <= to && to <= size);
    switch (header_kind(header)) {
    case MAPPED:
    case MIXED:
        visit_by_map(object, header, visitor);
        break;
    case REFS:
        show(visitor, EXACT, object + from, (to - from) / WORD);
        break;
    case CURSORS:
        show(visitor, CURSOR, object + from, (to - from) / WORD);
        break;
    case UNTYPED:
        if (fg_settings.serves_malloc)
            fg_visit_every_offset(
                visitor, (any_word *)(object + from),
                (min_size(to + WORD, round_up(size, WORD)) - from) / WORD);
        else
            show(visitor, AMBIGUOUS, object + from, (to - from) / WORD);
        break;
    default:
        visit_by_type((struct range){object, object + size},
                      fg_type(header_type(header)),
                      (struct range){object + from, object + to}, visitor);
    }
}

bool fg_header_has_parts(uint64_t header)
{
    return header_kind(header) == TRACED
               ? fg_type(header_type(header))->head == 0
               : header_kind(header) > MIXED;
}
