#include "debug/unlisted.h"

#include "containers/table.h"
#include "heap/types.h"
#include "os/file.h"
#include "space/object.h"

/* By name and offset, since one GC_TYPE can have several layouts. */
static struct table warned;

static bool is_news(const char *name, size_t offset)
{
    uint64_t key = scramble(offset);
    for (const char *c = name; *c != '\0'; c++)
        key = scramble(key + (unsigned char)*c);
    struct entry *entry = fg_table_add(&warned, key | 1);
    return entry != NULL && entry->value++ == 0;
}

static bool is_among(const struct field *fields, size_t count, size_t offset)
{
    for (size_t i = 0; i < count; i++)
        if (offset - fields[i].offset < fields[i].count * WORD)
            return true;
    return false;
}

/* The offset is in the head or the first element. */
static bool is_listed(const struct type *type, size_t offset)
{
    return offset < type->head
               ? is_among(type->fields, type->head_fields, offset)
               : is_among(type->fields + type->head_fields,
                          type->element_fields, offset - type->head);
}

/* Only a string or an array is likely to be pointed into. */
static const char *likely_target(const char *value)
{
    const char *target = fg_find_object(value);
    if (target == NULL || has_flag(target, HEADERLESS))
        return NULL;
    return target == value || (*header_of(target) & INDEXED) != 0 ? target
                                                                  : NULL;
}

void fg_warn_of_unlisted_fields(const char *object)
{
    unsigned number = header_type(*header_of(object));
    const struct type *type = fg_type(number);
    if (number < FIRST_DECLARED ||
        (type->kind != MAPPED && type->kind != LISTED))
        return;
    for (size_t at = 0, size = fg_object_size(object); at < size; at += WORD) {
        size_t offset = at;
        if (at >= type->head)
            offset = type->head +
                     (type->stride != 0 ? (at - type->head) % type->stride : 0);
        const char *target =
            is_listed(type, offset)
                ? NULL
                : likely_target(*(const any_pointer *)(object + at));
        if (target != NULL && is_news(type->name, offset))
            fg_say("warning: the field at offset %zu of a %s points to a %s, "
                   "but its GC_TYPE leaves it out; if it is a pointer, list it",
                   offset, fg_escape(type->name, SIZE_MAX).text,
                   fg_escape(fg_object_type_name(target), SIZE_MAX).text);
    }
}
