/* The general way through an object's slots.  The Cheney scan has shortcuts for
 * the common kinds, and comes here for the rest. */
#include "space/object.h"

#include "heap/types.h"

/* The fields of the head or the element at `base`, within [from, to). */
static void visit_fields(char *base, const struct field *fields, size_t count,
                         struct range part, gc_visitor *visitor)
{
    for (size_t i = 0; i < count; i++) {
        char *start = base + fields[i].offset * WORD;
        char *end = start + fields[i].count * WORD;
        if (start < part.start)
            start = part.start;
        if (end > part.end)
            end = part.end;
        if (start < end)
            visitor->exact(visitor, (any_pointer *)start,
                           (size_t)(end - start) / WORD);
    }
}

static void visit_by_type(char *object, const struct type *type,
                          struct range part, gc_visitor *visitor)
{
    if (type->trace != NULL && type->stride == 0) {
        type->trace(object, visitor);
        return;
    }
    visit_fields(object, type->fields, type->head_fields, part, visitor);
    if (type->trace == NULL && type->element_fields == 0)
        return;
    char *element = object + type->head;
    if (type->trace == NULL && type->stride == WORD) {
        struct field all = {0, excess((size_t)(part.end - object), type->head) /
                                   WORD};
        visit_fields(element, &all, 1, part, visitor);
        return;
    }
    if (part.start > element)
        element += (size_t)(part.start - element) / type->stride * type->stride;
    char *end = object + fg_object_size(object);
    for (; element < part.end && element + type->stride <= end;
         element += type->stride) {
        if (type->trace != NULL)
            type->trace(element, visitor);
        else
            visit_fields(element, type->fields + type->head_fields,
                         type->element_fields, part, visitor);
    }
}

void fg_visit_part(char *object, size_t from, size_t to, gc_visitor *visitor)
{
    uint64_t header = has_flag(object, HEADERLESS) ? make_header(UNTYPED, 0)
                                                   : *header_of(object);
    any_pointer *slots = (any_pointer *)object;
    switch (header_kind(header)) {
    case MAPPED:
        FOR_EACH_BIT (i, header_map(header))
            visitor->exact(visitor, &slots[i], 1);
        break;
    case REFS:
        visitor->exact(visitor, slots + from / WORD, (to - from) / WORD);
        break;
    case UNTYPED:
        visitor->ambiguous(visitor, (any_word *)(object + from),
                           (to - from) / WORD);
        break;
    default:
        visit_by_type(object, fg_type(header_type(header)),
                      (struct range){object + from, object + to}, visitor);
    }
}

void fg_visit_object(char *object, gc_visitor *visitor)
{
    fg_visit_part(object, 0, fg_object_size(object), visitor);
}

bool fg_has_parts(const char *object)
{
    if (has_flag(object, HEADERLESS))
        return true;
    uint64_t header = *header_of(object);
    return header_kind(header) == TRACED
               ? fg_type(header_type(header))->stride != 0
               : header_kind(header) != MAPPED;
}

void fg_ignore_words(gc_visitor *visitor, const any_word *words, size_t count)
{
    (void)visitor;
    (void)words;
    (void)count;
}
