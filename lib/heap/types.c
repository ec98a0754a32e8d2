#include "heap/types.h"

#include "containers/table.h"
#include "containers/vector.h"

#include <stdio.h>
#include <string.h>

enum { MAX_FIELDS = 64, NAME_SIZE = 96 };

/* A type that gets no number is untyped, which hides what a trace function
 * would have decoded.  So the last numbers are kept for those. */
enum { KEPT_FOR_TRACED = 4096 };

/* A stretch of a struct that is this long is taken for an array. */
#define LEAST_ARRAY ((size_t)64)

static const struct type built_in[FIRST_DECLARED] = {
    [0] = {.name = "?"},
    [UNTYPED_TYPE] = {.name = "gc_malloc",
                      .kind = UNTYPED,
                      .has_ambiguous_words = true},
    [ATOMIC_TYPE] = {.name = "gc_malloc_atomic"},
    [WEAK_TYPE] = {.name = "gc_weak"}};

struct named_type {
    struct type type;
    char name[NAME_SIZE];
};

static struct {
    VECTOR(struct named_type) declared;
    VECTOR(struct field) fields;
    struct table numbers; /* by fingerprint */
} types;

uint16_t fg_cursor_maps[TYPE_LIMIT];

const struct type *fg_type(unsigned number)
{
    return number < FIRST_DECLARED
               ? &built_in[number]
               : &types.declared.items[number - FIRST_DECLARED].type;
}

unsigned fg_type_count(void)
{
    return FIRST_DECLARED + (unsigned)types.declared.length;
}

static size_t field_count(const struct type *type)
{
    return type->head_fields + type->element_fields;
}

static bool are_alike(const struct type *a, const struct type *b)
{
    return strcmp(a->name, b->name) == 0 && a->kind == b->kind &&
           a->head == b->head && a->stride == b->stride &&
           a->trace == b->trace && a->is_open_ended == b->is_open_ended &&
           a->head_fields == b->head_fields &&
           a->element_fields == b->element_fields &&
           memcmp(a->fields, b->fields, field_count(a) * sizeof *a->fields) ==
               0;
}

static uint64_t fingerprint(const struct type *type)
{
    uint64_t sum = type->head ^ type->stride << 32 ^ (uintptr_t)type->trace;
    for (const char *c = type->name; *c != '\0'; c++)
        sum = scramble(sum + (unsigned char)*c);
    for (size_t i = 0; i < field_count(type); i++)
        sum = scramble(sum + type->fields[i].offset);
    return sum;
}

static bool has_number_left(const struct type *type)
{
    return fg_type_count() + (type->trace != NULL ? 0 : KEPT_FOR_TRACED) <
           TYPE_LIMIT;
}

static void append_copy(const struct type *type)
{
    struct named_type *copy = &types.declared.items[types.declared.length++];
    copy->type = *type;
    copy->type.name = memcpy(copy->name, type->name, NAME_SIZE);
    copy->type.fields =
        memcpy(types.fields.items + types.fields.length, type->fields,
               field_count(type) * sizeof *type->fields);
    types.fields.length += field_count(type);
    copy->type.has_ambiguous_words = type->kind == UNTYPED;
    for (size_t i = 0; i < field_count(type); i++)
        copy->type.has_ambiguous_words |= type->fields[i].kind == AMBIGUOUS;
}

/* 0 if there is no memory. */
static unsigned number_for(const struct type *type)
{
    uint64_t key = fingerprint(type) | 1;
    struct entry *entry;
    for (; (entry = fg_table_find(&types.numbers, key)) != NULL; key += 2)
        if (are_alike(type, fg_type((unsigned)entry->value)))
            return (unsigned)entry->value;
    if (!has_number_left(type))
        return UNTYPED_TYPE;
    if (!RESERVE(types.declared, types.declared.length + 1) ||
        !RESERVE(types.fields, types.fields.length + 2 * MAX_FIELDS) ||
        (entry = fg_table_add(&types.numbers, key)) == NULL)
        return 0;
    entry->value = fg_type_count();
    append_copy(type);
    return (unsigned)entry->value;
}

/* A name can mean another type in an inner scope: hence the size.  If two
 * declarations fit and disagree, neither can be trusted. */
const struct gc_type_ *fg_find_declaration(const struct gc_site_ *site,
                                           size_t type_size)
{
    const struct gc_type_ *found = NULL;
    if (site->form == GC_REFS_ || site->form == GC_CURSORS_)
        return NULL;
    for (const struct gc_type_ *each = *site->types; each != NULL;
         each = each->next) {
        if (each->size != type_size || strcmp(each->name, site->name) != 0)
            continue;
        if (found != NULL &&
            (found->field_count != each->field_count ||
             (found->trace == NULL) != (each->trace == NULL) ||
             (each->field_count != 0 &&
              memcmp(found->fields, each->fields,
                     each->field_count * sizeof *each->fields) != 0)))
            return NULL;
        found = each;
    }
    return found;
}

/* 0 for a flexible array. */
static size_t size_of_field(struct gc_field_ field)
{
    return round_down(field.size, WORD);
}

static enum slot_kind kind_of_field(struct gc_field_ field)
{
    return (field.size & GC_AMBIGUOUS_) != 0 ? AMBIGUOUS
           : (field.size & GC_CURSOR_) != 0  ? CURSOR
                                             : EXACT;
}

static const struct gc_field_ *find_flexible(const struct gc_type_ *declaration)
{
    for (size_t i = 0; i < declaration->field_count; i++)
        if (size_of_field(declaration->fields[i]) == 0)
            return &declaration->fields[i];
    return NULL;
}

static void choose_shape(struct type *type, const struct gc_site_ *site,
                         const struct gc_type_ *declaration)
{
    const struct gc_field_ *flexible = find_flexible(declaration);
    if (site->form == GC_ARRAY_) {
        type->stride = declaration->size;
    } else if (flexible != NULL) {
        type->head = flexible->offset;
        type->stride = WORD;
    } else if (site->form == GC_FLEX_ && declaration->trace == NULL) {
        type->head = site->flex_offset;
        type->stride = site->flex_stride;
    } else {
        type->head = declaration->size;
        type->is_open_ended =
            site->form == GC_ONE_ &&
            (declaration->trace != NULL || declaration->field_count != 0);
    }
}

/* Members of a union may be listed as different kinds.  The later kinds allow
 * all that the earlier ones do. */
static void reconcile(struct field *list, size_t count)
{
    for (struct field *a = list; a < list + count; a++)
        for (const struct field *b = list; b < list + count; b++)
            if (a->kind < b->kind && a->offset < b->offset + b->count * WORD &&
                b->offset < a->offset + a->count * WORD)
                a->kind = b->kind;
}

/* The fields that start in [from, to), as offsets within a stride. */
static size_t list_fields(struct field *list,
                          const struct gc_type_ *declaration, size_t from,
                          size_t to, size_t stride)
{
    size_t count = 0;
    for (size_t i = 0; i < declaration->field_count && stride != 0; i++) {
        struct gc_field_ field = declaration->fields[i];
        size_t size = size_of_field(field);
        if (field.offset < from || field.offset >= to ||
            (size == 0 && field.offset != from))
            continue;
        size_t offset = (field.offset - from) % stride;
        size = min_size(size != 0 ? size : stride, stride - offset);
        list[count++] =
            (struct field){offset, size / WORD, kind_of_field(field)};
    }
    reconcile(list, count);
    return count;
}

static void lay_out(struct type *type, struct field *fields,
                    const struct gc_type_ *declaration)
{
    type->trace = declaration->trace;
    type->head_fields =
        list_fields(fields, declaration, 0, type->head, type->head);
    type->element_fields = list_fields(fields + type->head_fields, declaration,
                                       type->head, SIZE_MAX, type->stride);
    if (type->trace != NULL)
        type->kind = TRACED;
    else
        type->kind =
            field_count(type) != 0 || type->is_open_ended ? LISTED : MAPPED;
}

/* From `offset` to the next listed field, or to the end of the head. */
static size_t unlisted_from(const struct type *type, size_t offset)
{
    size_t end = type->head;
    for (size_t i = 0; i < type->head_fields; i++)
        if (type->fields[i].offset >= offset)
            end = min_size(end, type->fields[i].offset);
    return excess(end, offset);
}

/* C does not say which members are arrays, so this goes by their length. */
static bool may_hold_array(const struct type *type)
{
    size_t longest = unlisted_from(type, 0);
    for (size_t i = 0; i < type->head_fields; i++) {
        size_t size = type->fields[i].count * WORD;
        longest = max_size(max_size(longest, size),
                           unlisted_from(type, type->fields[i].offset + size));
    }
    return longest >= LEAST_ARRAY;
}

/* The header has a map of the slots, if they are few and exact. */
static uint64_t header_for(unsigned number)
{
    const struct type *type = fg_type(number);
    uint64_t plain = make_header(type->kind, number);
    uint64_t map = 0;
    uint64_t cursors = 0;
    if (type->kind != LISTED || type->element_fields != 0)
        return plain;
    for (size_t i = 0; i < type->head_fields; i++) {
        struct field field = type->fields[i];
        if (field.offset / WORD + field.count > MAP_WORDS ||
            field.kind == AMBIGUOUS)
            return plain;
        uint64_t bits = ((UINT64_C(1) << field.count) - 1)
                        << field.offset / WORD;
        map |= bits;
        cursors |= field.kind == CURSOR ? bits : 0;
    }
    fg_cursor_maps[number] = (uint16_t)cursors;
    return make_header(cursors != 0 ? MIXED : MAPPED, number) |
           map << MAP_SHIFT;
}

uint64_t fg_resolve_site(const struct gc_site_ *site,
                         const struct gc_type_ *declaration, size_t type_size)
{
    char name[NAME_SIZE] = "";
    struct field fields[2 * MAX_FIELDS];
    struct type type = {.name = name, .kind = UNTYPED, .fields = fields};
    bool is_refs = site->form == GC_REFS_ || site->form == GC_CURSORS_;
    snprintf(name, sizeof name, is_refs ? "%.80s *[]" : "%.80s", site->name);
    if (is_refs) {
        type.kind = site->form == GC_REFS_ ? REFS : CURSORS;
    } else if (declaration != NULL) {
        choose_shape(&type, site, declaration);
        lay_out(&type, fields, declaration);
    }
    bool is_indexed = site->form != GC_ONE_ ||
                      (declaration != NULL ? may_hold_array(&type)
                                           : type_size >= LEAST_ARRAY);
    unsigned number = number_for(&type);
    return number != 0 ? header_for(number) | (is_indexed ? INDEXED : 0) : 0;
}

/* What follows may be more of the type or its flexible array, so every word is
 * ambiguous.  More of a packed type would have its pointers between words. */
uint64_t fg_header_for_growth(const struct type *type)
{
    struct field fields[2 * MAX_FIELDS];
    struct type grown = *type;
    bool is_packed = type->head % WORD != 0 && type->head_fields != 0;
    ASSERT(type->is_open_ended && type->element_fields == 0);
    grown.is_open_ended = false;
    grown.fields =
        memcpy(fields, type->fields, type->head_fields * sizeof *fields);
    grown.head = is_packed ? type->head : round_up(type->head, WORD);
    grown.stride = is_packed ? type->head : WORD;
    grown.element_fields = is_packed ? type->head_fields : 1;
    for (size_t i = 0; i < grown.element_fields; i++) {
        struct field *field = &fields[type->head_fields + i];
        *field = is_packed ? fields[i] : (struct field){.count = 1};
        field->kind = AMBIGUOUS;
    }
    unsigned number = number_for(&grown);
    return number != 0 ? header_for(number) | INDEXED : 0;
}

/* A map would name slots that a shorter object does not have. */
uint64_t fg_resizable_header(uint64_t header)
{
    unsigned number = header_type(header);
    return make_header(fg_type(number)->kind, number) | INDEXED;
}
