/* Walks the heap and the picture side by side. */
#include "picture.h"

#include <string.h>

/* It is on the stack, and so pins what it has seen if another thread flips. */
struct walk {
    struct picture *picture;
    void *addresses[RECORDS];
};

static void visit(struct walk *walk, struct object object);

static void visit_weak(struct walk *walk, struct record *record,
                       const gc_weak *weak)
{
    struct edge *edges = record->edges;
    void *key = gc_weak_get(weak);
    if (key == NULL) {
        REQUIRE(record->may_be_cleared);
        edges[KEY].target = edges[VALUE].target = NOTHING;
    }
    visit(walk, (struct object){edges[KEY].target, key});
    visit(walk, (struct object){edges[VALUE].target, gc_weak_value(weak)});
}

static void visit(struct walk *walk, struct object object)
{
    REQUIRE((object.id == NOTHING) == (object.address == NULL));
    if (object.id == NOTHING || walk->addresses[object.id] != NULL) {
        REQUIRE(walk->addresses[object.id] == object.address);
        return;
    }
    walk->addresses[object.id] = object.address;
    struct record *record = &walk->picture->records[object.id];
    REQUIRE(!record->has_hash || gc_hash(object.address) == record->hash);
    if (record->kind == WEAK) {
        visit_weak(walk, record, object.address);
        return;
    }
    check_data(record, object.address);
    for (size_t i = 0; i < EDGES; i++)
        if (record->edges[i].target != NOTHING)
            visit(walk, follow(&record->edges[i], object.address));
}

void compare_heap(struct picture *picture, struct object extra)
{
    struct walk walk = {.picture = picture};
    note_unreachable(picture);
    visit(&walk, extra);
    for (size_t i = 0; i < ROOTS; i++)
        visit(&walk, get_root(picture, i));
    explicit_bzero(&walk, sizeof walk);
}
