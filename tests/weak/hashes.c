#include "objects.h"

MODAL_SUITE(hashes);

static size_t hashes[MILLION];

static void check_hashes(node *const *objects, long count)
{
    for (long i = 0; i < count; i++)
        REQUIRE(objects[i]->key == i && gc_hash(objects[i]) == hashes[i]);
}

Test(hashes, last_through_moves_and_pins_in_every_space)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    for (long i = 0; i < BATCH; i++) {
        if (i == BATCH / 2)
            collect(); /* Half are first hashed when old. */
        hashes[i] = gc_hash(objects[i]);
    }
    for (long round = 0; round < 3; round++) {
        for (long i = round; i < BATCH; i += 3)
            cr_assert_eq(gc_pin(objects[i]), 0);
        shake_heap();
        check_hashes(objects, BATCH);
        for (long i = round; i < BATCH; i += 3)
            cr_assert_eq(gc_unpin(objects[i]), 0);
    }
}

Test(hashes, neither_pin_nor_flip)
{
    only_when_precise();
    node *object = make_list(1);
    GC_ROOT(object);
    size_t hash = gc_hash(object);
    cr_assert_eq(gc_get_stat(GC_STAT_FLIPS), 0);
    for (int i = 0; i < 3; i++) {
        uintptr_t before = disguise(object);
        collect();
        cr_assert_neq(disguise(object), before);
        cr_assert_eq(gc_hash(object), hash);
    }
}

Test(hashes, change_neither_the_size_nor_the_contents)
{
    const size_t sizes[] = {0,    1,      8,           16,      24,
                            1024, 8 * KB, 32 * KB - 8, 32 * KB, 32 * KB + 1};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        void *object = gc_malloc_atomic(sizes[i]);
        GC_ROOT(object);
        size_t size = gc_size(object);
        fill_pattern(object, size, i);
        size_t hash = gc_hash(object);
        collect();
        collect();
        cr_assert_eq(gc_hash(object), hash, "size %zu", sizes[i]);
        cr_assert_eq(gc_size(object), size);
        cr_assert(has_pattern(object, size, i));
    }
}

static long calls;

static void check_hash(void *object, void *data)
{
    REQUIRE(gc_hash(object) == (size_t)data);
    calls++;
}

Test(hashes, last_into_the_finalizer)
{
    for (long i = 0; i < BATCH; i++) {
        node *object = new_object(i);
        void *hash = (void *)gc_hash(object);
        cr_assert_eq(gc_set_finalizer(object, check_hash, hash), 0);
    }
    shake_heap();
    assert_deaths(calls, BATCH);
}

Test(hashes, of_other_values_depend_on_the_value_alone)
{
    static node outside;
    const void *const values[] = {&outside, (void *)43, NULL};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        hashes[i] = gc_hash(values[i]);
    shake_heap();
    for (size_t i = 0; i < COUNT_OF(values); i++)
        cr_assert_eq(gc_hash(values[i]), hashes[i]);
    cr_assert_neq(gc_hash((void *)43), gc_hash((void *)45));
}

/* At random the fullest bucket would hold about 36. */
static unsigned fullest_bucket(void)
{
    static unsigned buckets[1 << 16];
    unsigned fullest = 0;
    for (long i = 0; i < MILLION; i++) {
        unsigned count = ++buckets[hashes[i] % COUNT_OF(buckets)];
        fullest = count > fullest ? count : fullest;
    }
    return fullest;
}

/* The garbage between them has many born at the same few addresses. */
Test(hashes, a_million_are_stable_and_well_spread)
{
    node **objects = GC_NEW_REFS(node, MILLION);
    GC_ROOT(objects);
    for (long i = 0; i < MILLION; i++) {
        make_garbage(3 * NODE_BYTES);
        GC_SET(objects[i], make_node(NULL, NULL, i));
        hashes[i] = gc_hash(objects[i]);
    }
    collect();
    check_hashes(objects, MILLION);
    cr_assert_leq(fullest_bucket(), 64);
}
