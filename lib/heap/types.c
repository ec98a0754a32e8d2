#include "heap/types.h"

#include "containers/table.h"
#include "containers/vector.h"

#include <stdio.h>
#include <string.h>

enum { MAX_FIELDS = 64, NAME_SIZE = 96 };

static const struct type built_in[FIRST_DECLARED] = {
    [0] = {.name = "?"},
    [UNTYPED_TYPE] = {.name = "gc_malloc", .kind = UNTYPED},
    [ATOMIC_TYPE] = {.name = "gc_malloc_atomic"},
    [WEAK_TYPE] = {.name = "gc_weak"}};

struct named_type {
    struct type type;
    char name[NAME_SIZE];
};

static VECTOR(struct named_type) declared;
static VECTOR(struct field) all_fields;
static struct table numbers; /* by fingerprint */
uint16_t fg_cursor_maps[TYPE_LIMIT];

const struct type *fg_type(unsigned number)
{
    return number < FIRST_DECLARED
               ? &built_in[number]
               : &declared.items[number - FIRST_DECLARED].type;
}

unsigned fg_type_count(void)
{
    return FIRST_DECLARED + (unsigned)declared.length;
}

static size_t field_bytes(const struct type *type)
{
    return (type->head_fields + type->element_fields) * sizeof(struct field);
}

static bool are_alike(const struct type *a, const struct type *b)
{
    return strcmp(a->name, b->name) == 0 && a->kind == b->kind &&
           a->head == b->head && a->stride == b->stride &&
           a->trace == b->trace && a->head_fields == b->head_fields &&
           a->element_fields == b->element_fields &&
           memcmp(a->fields, b->fields, field_bytes(a)) == 0;
}

static uint64_t fingerprint(const struct type *type)
{
    uint64_t sum = type->head ^ type->stride << 32;
    for (const char *c = type->name; *c != '\0'; c++)
        sum = scramble(sum + (unsigned char)*c);
    return sum;
}

/* 0 if there is no memory, or no number left. */
static unsigned number_for(const struct type *type)
{
    uint64_t key = fingerprint(type) | 1;
    struct entry *entry;
    for (; (entry = fg_table_find(&numbers, key)) != NULL; key += 2)
        if (are_alike(type, fg_type((unsigned)entry->value)))
            return (unsigned)entry->value;
    if (fg_type_count() == TYPE_LIMIT ||
        !RESERVE(declared, declared.length + 1) ||
        !RESERVE(all_fields, all_fields.length + 2 * MAX_FIELDS) ||
        (entry = fg_table_add(&numbers, key)) == NULL)
        return 0;
    entry->value = fg_type_count();
    struct named_type *copy = &declared.items[declared.length++];
    copy->type = *type;
    copy->type.name = memcpy(copy->name, type->name, NAME_SIZE);
    copy->type.fields = memcpy(all_fields.items + all_fields.length,
                               type->fields, field_bytes(type));
    all_fields.length += type->head_fields + type->element_fields;
    return (unsigned)entry->value;
}

/* A name can mean another type in an inner scope: hence the size.  If two
 * declarations fit and disagree, neither can be trusted. */
static const struct gc_type_ *find_declaration(const struct gc_site_ *site,
                                               size_t size)
{
    const struct gc_type_ *found = NULL;
    for (const struct gc_type_ *each = *site->types; each != NULL;
         each = each->next) {
        if (each->size != size || strcmp(each->name, site->name) != 0)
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

/* A plain T is an array of one, so that gc_realloc can lengthen it. */
static void choose_shape(struct type *type, const struct gc_site_ *site,
                         const struct gc_type_ *declaration)
{
    type->stride = declaration->size;
    if (site->form == GC_ARRAY_)
        return;
    if (declaration->trace != NULL) {
        type->stride = 0;
    } else if (site->form == GC_FLEX_) {
        type->head = site->flex_offset;
        type->stride = site->flex_stride;
    } else {
        for (size_t i = 0; i < declaration->field_count; i++) {
            if (declaration->fields[i].size == 0) {
                type->head = declaration->fields[i].offset;
                type->stride = WORD;
            }
        }
    }
}

/* The fields that start in [from, to), as offsets within a stride. */
static size_t list_fields(struct field *list,
                          const struct gc_type_ *declaration, size_t from,
                          size_t to, size_t stride)
{
    size_t count = 0;
    for (size_t i = 0; i < declaration->field_count && stride != 0; i++) {
        struct gc_field_ field = declaration->fields[i];
        if (field.offset < from || field.offset >= to)
            continue;
        size_t offset = (field.offset - from) % stride;
        size_t size = field.size != 0 ? field.size : stride;
        if (field.size != 0 || field.offset == from)
            list[count++] = (struct field){
                offset / WORD, min_size(size, stride - offset) / WORD, EXACT};
    }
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
        type->kind = field_bytes(type) == 0 ? MAPPED : LISTED;
}

/* The map for an object of `size` bytes, or 0 if the header has too few bits.
 */
static uint64_t map_for(const struct type *type, const struct gc_site_ *site,
                        size_t size)
{
    bool single =
        site->form == GC_ONE_ && type->head == 0 && type->stride == size;
    if (type->kind != LISTED || (!single && type->element_fields != 0))
        return 0;
    uint64_t map = 0;
    for (size_t i = 0; i < type->head_fields + type->element_fields; i++) {
        struct field field = type->fields[i];
        if (field.offset + field.count > MAP_WORDS)
            return 0;
        map |= ((UINT64_C(1) << field.count) - 1) << field.offset;
    }
    return map;
}

uint64_t fg_resolve_site(const struct gc_site_ *site, size_t type_size)
{
    char name[NAME_SIZE] = "";
    struct field fields[2 * MAX_FIELDS];
    struct type type = {.name = name, .kind = UNTYPED, .fields = fields};
    const struct gc_type_ *declaration = find_declaration(site, type_size);
    snprintf(name, sizeof name, site->form == GC_REFS_ ? "%.80s *[]" : "%.80s",
             site->name);
    if (site->form == GC_REFS_) {
        type.kind = REFS;
    } else if (declaration != NULL) {
        choose_shape(&type, site, declaration);
        lay_out(&type, fields, declaration);
    }

    unsigned number = number_for(&type);
    if (number == 0 && fg_type_count() < TYPE_LIMIT)
        return 0;
    if (number == 0)
        return make_header(UNTYPED, UNTYPED_TYPE);
    uint64_t map = map_for(&type, site, type_size);
    return make_header(map != 0 ? MAPPED : type.kind, number) |
           map << MAP_SHIFT;
}

uint64_t fg_resizable_header(uint64_t header)
{
    unsigned number = header_type(header);
    return make_header(fg_type(number)->kind, number);
}
