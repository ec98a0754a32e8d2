/* Steps that make objects and change the pointers between them. */
#include "picture.h"

#include <string.h>

/* Mostly a few; now and then enough for a medium or a large object. */
static size_t choose_pairs(struct picture *picture)
{
    size_t class = choose(picture, 32);
    return 1 + choose(picture, class == 0 ? 5000 : class < 4 ? 256 : 8);
}

/* Pictures a new edge in place of the old one, and returns the slot's value. */
static void *aim(struct picture *picture, const struct record *from,
                 struct edge *edge, struct object to)
{
    size_t size = picture->records[to.id].pairs * sizeof(pair);
    edge->target = to.id;
    edge->displacement = 0;
    if (from->kind >= READER && size > 0)
        edge->displacement = choose(picture, 256) * size / 255;
    if (from->kind >= LOOSE && size > 0)
        edge->displacement += choose(picture, 4) << 62;
    return (void *)((uintptr_t)to.address + edge->displacement);
}

/* The newest object needs no GC_SET.  It takes over the root's old object, and
 * so the graph grows deep. */
void make_object(struct picture *picture)
{
    enum kind kind = STRUCT + choose(picture, WEAK - STRUCT);
    if (kind >= LOOSE && kind < ATOMIC && picture->is_typed)
        kind = STRUCT;
    size_t count = choose_pairs(picture);
    size_t root = choose(picture, ROOTS);
    pair *pairs = allocate_pairs(kind, &count, root);
    if (pairs == NULL) {
        succeeded(picture, false);
        return;
    }
    REQUIRE(kind == ATOMIC || is_zeroed(pairs, count * sizeof(pair)));
    id made = add_record(picture, kind, count);
    struct record *record = &picture->records[made];
    write_data(record, pairs);
    if (has_slots(record))
        pairs[0].slot =
            aim(picture, record, &record->edges[0], get_root(picture, root));
    set_root(picture, root, (struct object){made, made ? pairs : NULL});
}

/* Empties the slot of the edge that a new one at some place will replace. */
static struct edge *choose_edge(struct picture *picture, struct object from)
{
    struct record *record = &picture->records[from.id];
    size_t place = choose(picture, record->pairs);
    struct edge *edge = &record->edges[place % EDGES];
    if (edge->target != NOTHING && edge->place != place)
        GC_SET(((pair *)from.address)[edge->place].slot, NULL);
    edge->place = (uint16_t)place;
    return edge;
}

enum way { BY_GC_SET, BY_MEMCPY, BY_GC_COPY };

static void store(struct picture *picture, enum way way)
{
    struct object from = choose_object(picture);
    struct object to = choose_object(picture);
    const struct record *record = &picture->records[from.id];
    if (!has_slots(record))
        return;
    struct edge *edge = choose_edge(picture, from);
    void **slot = &((pair *)from.address)[edge->place].slot;
    void *value = aim(picture, record, edge, to);
    if (way == BY_GC_COPY) {
        gc_copy(slot, &value, sizeof value);
    } else if (way == BY_MEMCPY) {
        memcpy(slot, &value, sizeof value);
        gc_remember(from.address);
    } else {
        GC_SET(*slot, value);
    }
}

void store_pointer(struct picture *picture)
{
    store(picture, BY_GC_SET);
}

void copy_pointers(struct picture *picture)
{
    store(picture, BY_MEMCPY + choose(picture, 2));
}

/* One object takes over all the edges of a shorter one of its kind. */
void copy_between_objects(struct picture *picture)
{
    struct object to = choose_object(picture);
    struct object from = choose_object(picture);
    struct record *target = &picture->records[to.id];
    const struct record *source = &picture->records[from.id];
    if (!has_slots(target) || target->kind != source->kind ||
        source->pairs > target->pairs)
        return;
    for (size_t i = 0; i < EDGES; i++)
        if (target->edges[i].place >= source->pairs)
            GC_SET(((pair *)to.address)[target->edges[i].place].slot, NULL);
    gc_copy(to.address, from.address, source->pairs * sizeof(pair));
    memmove(target->edges, source->edges, sizeof source->edges);
    write_data(target, to.address);
}

static bool is_single(enum kind kind)
{
    return kind == STRUCT || kind == WIDE_STRUCT || kind == ONE_TRACED ||
           kind == READER;
}

/* By a step or by a leap, either way, in whole structs. */
static size_t choose_new_size(struct picture *picture,
                              const struct record *record)
{
    size_t change = choose(picture, 2) == 0 ? 1 : choose_pairs(picture);
    size_t count = choose(picture, 4) == 0 && change < record->pairs
                       ? record->pairs - change
                       : record->pairs + change;
    return record->kind == WIDE_STRUCT ? (count + EDGES - 1) / EDGES * EDGES
                                       : count;
}

/* Then it must not shrink in place. */
static bool is_pointed_into(const struct picture *picture, id target)
{
    for (size_t i = 1; i < RECORDS; i++)
        for (size_t j = 0; j < EDGES; j++)
            if (picture->records[i].edges[j].target == target &&
                picture->records[i].edges[j].displacement != 0)
                return true;
    return false;
}

/* The old object lives on, and the new one has the edges that fit in it. */
void resize_object(struct picture *picture)
{
    struct object old = choose_object(picture);
    GC_ROOT(old.address);
    struct record after = picture->records[old.id];
    size_t count = choose_new_size(picture, &after);
    if (after.pairs == 0 || after.kind == FROM_MALLOC || count > 6000 ||
        (is_single(after.kind) && picture->is_typed) ||
        (count < after.pairs && is_pointed_into(picture, old.id)))
        return;
    pair *pairs = gc_realloc(old.address, count * sizeof(pair));
    if (!succeeded(picture, pairs != NULL))
        return;
    after.pairs = count < after.pairs ? count : after.pairs;
    check_data(&after, pairs);
    REQUIRE(
        after.kind == ATOMIC ||
        is_zeroed(pairs + after.pairs, (count - after.pairs) * sizeof(pair)));
    id made =
        pairs == old.address ? old.id : add_record(picture, after.kind, count);
    if (made == NOTHING)
        return;
    struct record *record = &picture->records[made];
    record->pairs = count;
    for (size_t i = 0; i < EDGES; i++)
        record->edges[i] =
            after.edges[i].place < count ? after.edges[i] : (struct edge){0};
    write_data(record, pairs);
    set_root(picture, choose(picture, ROOTS), (struct object){made, pairs});
}

void move_root(struct picture *picture)
{
    struct object object = choose_object(picture);
    if (choose(picture, 4) == 0)
        object = (struct object){NOTHING, NULL};
    set_root(picture, choose(picture, ROOTS), object);
}

/* It does nothing to a collected object. */
void free_object(struct picture *picture)
{
    struct object object = choose_object(picture);
    if (picture->records[object.id].kind != FROM_MALLOC)
        gc_free(object.address);
}
