#include "objects.h"

static node *allocate(long kind)
{
    switch (kind) {
    case 0:
        return GC_NEW(node);
    case 1:
        return gc_malloc(sizeof(node));
    case 2:
        return gc_malloc_atomic(sizeof(node));
    case 3:
        return GC_NEW_ARRAY(node, 200);
    case 4:
        return GC_NEW_ARRAY(node, 2000);
    case 5:
        return gc_malloc(40 * KB);
    default:
        return gc_aligned_alloc(64, sizeof(node));
    }
}

node *new_object(long key)
{
    node *object = allocate(key % 7);
    REQUIRE(object != NULL);
    *object = (node){NULL, NULL, key};
    return object;
}

node **new_objects(long count)
{
    node **objects = GC_NEW_REFS(node, count);
    GC_ROOT(objects);
    for (long i = 0; i < count; i++)
        GC_SET(objects[i], new_object(i));
    return objects;
}

void drop_all(node **objects, long count)
{
    for (long i = 0; i < count; i++)
        objects[i] = NULL;
}

long count_cleared(gc_weak *const *weaks, long count)
{
    long cleared = 0;
    for (long i = 0; i < count; i++)
        cleared += gc_weak_get(weaks[i]) == NULL;
    return cleared;
}
