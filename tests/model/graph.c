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
    if (from->kind >= UNTYPED && size > 0)
        edge->displacement =
            choose(picture, 256) * size / 256 + (choose(picture, 4) << 62);
    return (void *)((uintptr_t)to.address + edge->displacement);
}

/* The newest object needs no GC_SET.  It takes over the root's old object, and
 * so the graph grows deep. */
void make_object(struct picture *picture)
{
    enum kind kind = STRUCT + choose(picture, WEAK - STRUCT);
    if (kind >= UNTYPED && kind < ATOMIC && picture->is_typed)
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

static void store(struct picture *picture, bool by_memcpy)
{
    struct object from = choose_object(picture);
    struct object to = choose_object(picture);
    const struct record *record = &picture->records[from.id];
    if (!has_slots(record))
        return;
    struct edge *edge = choose_edge(picture, from);
    void **slot = &((pair *)from.address)[edge->place].slot;
    void *value = aim(picture, record, edge, to);
    if (by_memcpy) {
        memcpy(slot, &value, sizeof value);
        gc_remember(from.address);
    } else {
        GC_SET(*slot, value);
    }
}

void store_pointer(struct picture *picture)
{
    store(picture, false);
}

void copy_pointers(struct picture *picture)
{
    store(picture, true);
}

/* The old object lives on, and the new one has the same edges. */
void grow_object(struct picture *picture)
{
    struct object old = choose_object(picture);
    GC_ROOT(old.address);
    const struct record before = picture->records[old.id];
    size_t count = (before.pairs + choose_pairs(picture) + 3) / EDGES * EDGES;
    if (before.pairs == 0 || before.kind == FROM_MALLOC || count > 6000 ||
        count * sizeof(pair) <= gc_size(old.address))
        return;
    pair *pairs = gc_realloc(old.address, count * sizeof(pair));
    if (!succeeded(picture, pairs != NULL))
        return;
    check_data(&before, pairs);
    id made =
        pairs == old.address ? old.id : add_record(picture, before.kind, count);
    if (made == NOTHING)
        return;
    struct record *record = &picture->records[made];
    record->pairs = count;
    memcpy(record->edges, before.edges, sizeof before.edges);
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
