/* The kinds of object, and what is in them. */
#include "picture.h"

#include "support/mode.h"

GC_TYPE(pair, slot);

typedef struct {
    _Alignas(16) pair pairs[EDGES];
} wide;
GC_TYPE(wide, pairs[0].slot, pairs[1].slot, pairs[2].slot, pairs[3].slot);

typedef struct {
    pair first;
    pair rest[];
} flexible;
GC_TYPE(flexible, first.slot, rest[0].slot);

typedef pair traced;

static void trace(traced *self, gc_visitor *visitor)
{
    gc_visit(visitor, &self->slot);
}
GC_TYPE_TRACED(traced, trace);

typedef struct {
    uintptr_t data;
    char *slot;
} reader;
GC_TYPE(reader, slot);

typedef pair loose;
GC_TYPE(loose, GC_AMBIGUOUS(slot));

/* A kind of one size changes *pairs to that. */
void *allocate_pairs(enum kind kind, size_t *pairs, size_t choice)
{
    size_t size = *pairs * sizeof(pair);
    switch (kind) {
    case STRUCT:
        *pairs = 1;
        return GC_NEW(pair);
    case WIDE_STRUCT:
        *pairs = EDGES;
        return GC_NEW(wide);
    case ARRAY:
        return GC_NEW_ARRAY(pair, *pairs);
    case FLEXIBLE:
        return GC_NEW_FLEX(flexible, rest, *pairs - 1);
    case TRACED:
        return GC_NEW_ARRAY(traced, *pairs);
    case ONE_TRACED:
        *pairs = 1;
        return GC_NEW(traced);
    case REFERENCES:
        return GC_NEW_REFS(void, 2 * *pairs);
    case READER:
        *pairs = 1;
        return GC_NEW(reader);
    case READERS:
        return GC_NEW_ARRAY(reader, *pairs);
    case TEXTS:
        return GC_NEW_REFS(char, 2 * *pairs);
    case LOOSE:
        return GC_NEW_ARRAY(loose, *pairs);
    case UNTYPED:
        return gc_malloc(size);
    case ALIGNED:
        return gc_aligned_alloc((size_t)8 << choice % 12, size);
    case FROM_MALLOC:
        return (uses_malloc ? calloc : gc_calloc)(*pairs, sizeof(pair));
    default:
        return gc_malloc_atomic(size);
    }
}

bool has_slots(const struct record *record)
{
    return record->kind != UNUSED && record->kind < ATOMIC;
}

/* A tag is odd, so that it can stand in an exact slot, and too small to be an
 * address in the heap. */
static uintptr_t make_tag(struct picture *picture, id index)
{
    uintptr_t serial = ++picture->serial % (1U << 28);
    return ((serial * SEATS + picture->seat) * RECORDS + index) * 2 + 1;
}

id id_of_tag(uintptr_t tag)
{
    return tag / 2 % RECORDS;
}

struct picture *picture_of_tag(uintptr_t tag)
{
    return &pictures[tag / 2 / RECORDS % SEATS];
}

static id find_unused(const struct picture *picture)
{
    for (size_t i = 1; i < RECORDS; i++)
        if (picture->records[i].kind == UNUSED)
            return (id)i;
    return NOTHING;
}

static void forget_the_dead(struct picture *picture)
{
    bool reached[RECORDS];
    find_reachable(picture, AT_ALL, reached);
    for (size_t i = 1; i < RECORDS; i++)
        if (!reached[i])
            picture->records[i] = (struct record){0};
}

/* NOTHING if the picture is full. */
id add_record(struct picture *picture, enum kind kind, size_t pairs)
{
    if (find_unused(picture) == NOTHING)
        forget_the_dead(picture);
    id index = find_unused(picture);
    if (index != NOTHING)
        picture->records[index] = (struct record){
            .kind = kind, .tag = make_tag(picture, index), .pairs = pairs};
    return index;
}

void write_data(const struct record *record, pair *pairs)
{
    for (size_t i = 0; i < record->pairs; i++)
        pairs[i].data = record->tag + 2 * i;
}

/* And the slots that are no edge are empty. */
void check_data(const struct record *record, const pair *pairs)
{
    REQUIRE(gc_size(pairs) >= record->pairs * sizeof(pair));
    bool may_be_odd = record->kind < UNTYPED && record->kind != WIDE_STRUCT;
    REQUIRE((uintptr_t)pairs % (may_be_odd ? 8 : 16) == 0 ||
            record->kind == ALIGNED);
    for (size_t i = 0; i < record->pairs; i++) {
        const struct edge *edge = &record->edges[i % EDGES];
        REQUIRE(pairs[i].data == record->tag + 2 * i);
        if (has_slots(record))
            REQUIRE((pairs[i].slot != NULL) ==
                    (edge->target != NOTHING && edge->place == i));
    }
}

struct object follow(const struct edge *edge, const pair *pairs)
{
    uintptr_t word = (uintptr_t)pairs[edge->place].slot;
    return (struct object){edge->target, (void *)(word - edge->displacement)};
}
