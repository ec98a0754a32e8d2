#include "objects.h"

MODAL_SUITE(finalizers);

static bool finalized[MILLION];
static long calls;

static void note_death(void *object, void *data)
{
    (void)data;
    long key = ((node *)object)->key;
    REQUIRE(key >= 0 && key < MILLION && !finalized[key]);
    finalized[key] = true;
    calls++;
}

static void set_all(node **objects, gc_finalizer_fn finalizer)
{
    for (long i = 0; i < BATCH; i++)
        cr_assert_eq(gc_set_finalizer(objects[i], finalizer, NULL), 0);
}

/* Typed nodes, dead at once, each with a list of three on its left. */
static OWN_FRAME void doom(long count, gc_finalizer_fn finalizer)
{
    for (long i = 0; i < count; i++) {
        node *object = make_node(make_list(3), NULL, i);
        REQUIRE(gc_set_finalizer(object, finalizer, NULL) == 0);
    }
}

Test(finalizers, run_once_and_only_for_the_dead_of_every_space)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    set_all(objects, note_death);
    shake_heap();
    cr_assert_eq(gc_run_finalizers(), 0);
    cr_assert_eq(calls, 0);

    drop_all(objects, BATCH / 2);
    collect();
    assert_deaths(calls, BATCH / 2);
    shake_heap();
    for (long i = BATCH / 2; i < BATCH; i++)
        cr_assert(!finalized[i] && objects[i]->key == i);
}

Test(finalizers, wait_for_the_last_pin)
{
    node **objects = new_objects(BATCH);
    uintptr_t pinned[BATCH];
    set_all(objects, note_death);
    for (long i = 0; i < BATCH; i++) {
        cr_assert_eq(gc_pin(objects[i]), 0);
        pinned[i] = disguise(objects[i]);
    }
    drop_all(objects, BATCH);
    shake_heap();
    cr_assert_eq(calls, 0);
    for (long i = 0; i < BATCH; i++)
        cr_assert_eq(gc_unpin(reveal(pinned[i])), 0);
    collect();
    assert_deaths(calls, BATCH);
}

static void check_list(void *object, void *data)
{
    REQUIRE(is_list(((node *)object)->left, 3));
    note_death(object, data);
}

Test(finalizers, stay_due_and_intact_until_they_are_asked_for)
{
    doom(BATCH, check_list);
    scrub_stack();
    allocate_through_flips(4);
    cr_assert_eq(calls, 0);
    size_t ran = gc_run_finalizers();
    cr_assert_eq(ran, (size_t)calls);
    assert_deaths(calls, BATCH);
}

/* The first flip finds the young dead, and may not look at the old. */
Test(finalizers, that_are_due_put_off_no_others)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    set_all(objects, note_death);
    collect();
    for (long i = 0; i < BATCH; i++) {
        node *young = make_node(objects[i], NULL, BATCH + i);
        cr_assert_eq(gc_set_finalizer(young, note_death, NULL), 0);
    }
    drop_all(objects, BATCH);
    scrub_stack();
    hasten_flip();
    collect();
    assert_deaths(calls, 2 * BATCH);
}

static void check_partner(void *object, void *data)
{
    const node *self = object;
    REQUIRE(self->left->left == self && self->left->key == (self->key ^ 1));
    note_death(object, data);
}

Test(finalizers, run_for_cycles)
{
    for (long i = 0; i < BATCH; i += 2) {
        node *odd = make_node(make_node(NULL, NULL, i), NULL, i + 1);
        GC_SET(odd->left->left, odd);
        cr_assert_eq(gc_set_finalizer(odd, check_partner, NULL), 0);
        cr_assert_eq(gc_set_finalizer(odd->left, check_partner, NULL), 0);
    }
    collect();
    assert_deaths(calls, BATCH);
}

static node *revived;

static void revive(void *object, void *data)
{
    note_death(object, data);
    GC_SET(((node *)object)->right, revived);
    revived = object;
}

Test(finalizers, may_revive_and_do_not_run_again)
{
    cr_assert_eq(gc_add_root(&revived), 0);
    doom(BATCH, revive);
    collect();
    shake_heap();
    long count = 0;
    for (const node *n = revived; n != NULL; n = n->right, count++)
        cr_assert(is_list(n->left, 3));
    assert_deaths(count, BATCH);
    revived = NULL;
    collect();
    assert_deaths(calls, BATCH);
}

static void ask_for_another_round(void *object, void *data)
{
    REQUIRE(gc_set_finalizer(object, check_list, data) == 0);
}

Test(finalizers, may_set_the_next_one)
{
    doom(BATCH, ask_for_another_round);
    collect();
    collect();
    assert_deaths(calls, BATCH);
}

static void allocate_much(void *object, void *data)
{
    node *self = object;
    GC_SET(self->right, make_list(5));
    if (self->key % 64 == 0)
        shake_heap();
    REQUIRE(is_list(self->right, 5));
    check_list(object, data);
}

Test(finalizers, may_allocate_and_collect_without_rooting_the_object)
{
    doom(BATCH, allocate_much);
    collect();
    assert_deaths(calls, BATCH);
}

static void never(void *object, void *data)
{
    (void)object;
    (void)data;
    REQUIRE(!"a replaced finalizer ran");
}

Test(finalizers, can_be_replaced_and_cancelled_after_a_move)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    set_all(objects, never);
    shake_heap();
    for (long i = 0; i < BATCH; i++)
        cr_assert_eq(
            gc_set_finalizer(objects[i], i % 2 ? note_death : NULL, NULL), 0);
    drop_all(objects, BATCH);
    collect();
    assert_deaths(calls, BATCH / 2);
}

static void check_data(void *object, void *data)
{
    const node *inner = (node *)((char *)data - 1);
    REQUIRE(inner->left == object && is_list(inner->right, 3));
    note_death(object, data);
}

/* The data is an interior pointer, and leads back to its own object. */
Test(finalizers, keep_their_data_in_place_but_are_not_kept_by_it)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    for (long i = 0; i < BATCH; i++) {
        node *list = make_list(3);
        char *data = (char *)make_node(objects[i], list, 0) + 1;
        cr_assert_eq(gc_set_finalizer(objects[i], check_data, data), 0);
    }
    shake_heap();
    cr_assert_eq(calls, 0);
    drop_all(objects, BATCH);
    collect();
    assert_deaths(calls, BATCH);
}

static void check_young_data(void *object, void *data)
{
    REQUIRE(is_list(data, 3));
    note_death(object, data);
}

Test(finalizers, of_old_objects_keep_young_data)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    collect();
    for (long i = 0; i < BATCH; i++) {
        node *data = make_list(3);
        cr_assert_eq(gc_set_finalizer(objects[i], check_young_data, data), 0);
    }
    allocate_through_flips(3);
    drop_all(objects, BATCH);
    collect();
    assert_deaths(calls, BATCH);
}

Test(finalizers, are_refused_for_what_is_no_object)
{
    static node outside;
    assert_fails(gc_set_finalizer(NULL, never, NULL) == -1, EINVAL);
    assert_fails(gc_set_finalizer(&outside, never, NULL) == -1, EINVAL);
    assert_fails(gc_set_finalizer((void *)43, never, NULL) == -1, EINVAL);
}

Test(finalizers, a_million_run_and_their_memory_comes_back)
{
    size_t before = resident_bytes();
    doom(MILLION, check_list);
    collect();
    assert_deaths(calls, MILLION);
    cr_assert_lt(live_bytes(), 2 * MB);
    cr_assert_lt(resident_bytes(), before + 16 * MB);
}
