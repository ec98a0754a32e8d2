/* Four sorts of root behind one pair of functions. */
#include "picture.h"

static const size_t range_size = (PINNED - IN_RANGE) * sizeof(void *);

bool add_roots(struct picture *picture)
{
    for (size_t i = ADDED; i < IN_RANGE; i++)
        if (!succeeded(picture, gc_add_root(&picture->cells[i]) == 0))
            return false;
    return succeeded(picture,
                     gc_add_range(&picture->cells[IN_RANGE], range_size) == 0);
}

void remove_roots(struct picture *picture)
{
    for (size_t i = 0; i < ROOTS; i++)
        set_root(picture, i, (struct object){NOTHING, NULL});
    for (size_t i = ADDED; i < IN_RANGE; i++)
        REQUIRE(gc_remove_root(&picture->cells[i]) == 0 || picture->may_fail);
    REQUIRE(gc_remove_range(&picture->cells[IN_RANGE]) == 0 ||
            picture->may_fail);
}

struct object get_root(const struct picture *picture, size_t index)
{
    void *cell = picture->cells[index];
    if (index >= PINNED && cell != NULL)
        cell = reveal((uintptr_t)cell);
    return (struct object){picture->roots[index], cell};
}

void set_root(struct picture *picture, size_t index, struct object object)
{
    if (index >= PINNED) {
        if (object.id != NOTHING) {
            if (!succeeded(picture, gc_pin(object.address) == 0))
                return;
            object.address = (void *)disguise(object.address);
        }
        if (picture->roots[index] != NOTHING)
            REQUIRE(gc_unpin(get_root(picture, index).address) == 0);
    }
    picture->cells[index] = object.address;
    picture->roots[index] = object.id;
}

/* A root, or something a few edges from one.  It may be NOTHING. */
struct object choose_object(struct picture *picture)
{
    struct object at = get_root(picture, choose(picture, ROOTS));
    for (size_t path = choose(picture, 256); path > 0; path /= EDGES) {
        const struct record *record = &picture->records[at.id];
        const struct edge *edge = &record->edges[path % EDGES];
        if (has_slots(record) && edge->target != NOTHING)
            at = follow(edge, at.address);
    }
    return at;
}
