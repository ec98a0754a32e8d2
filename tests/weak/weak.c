#include "objects.h"

MODAL_SUITE(weak);

static gc_weak **watch(node **objects, long count)
{
    GC_ROOT(objects);
    gc_weak **weaks = GC_NEW_REFS(gc_weak, count);
    GC_ROOT(weaks);
    for (long i = 0; i < count; i++)
        GC_SET(weaks[i], gc_weak_new(objects[i]));
    return weaks;
}

Test(weak, follows_the_living_and_forgets_the_dead_of_every_space)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    gc_weak **weaks = watch(objects, BATCH);
    GC_ROOT(weaks);
    shake_heap();
    cr_assert_eq(count_cleared(weaks, BATCH), 0);

    drop_all(objects, BATCH / 2);
    shake_heap();
    assert_deaths(count_cleared(weaks, BATCH), BATCH / 2);
    for (long i = BATCH / 2; i < BATCH; i++) {
        cr_assert_eq(gc_weak_get(weaks[i]), objects[i]);
        cr_assert_null(gc_weak_value(weaks[i]));
    }
}

Test(weak, does_not_pin_its_key)
{
    only_when_precise();
    node *key = make_node(NULL, NULL, 1);
    GC_ROOT(key);
    gc_weak *weak = gc_weak_new(key);
    GC_ROOT(weak);
    uintptr_t before = disguise(key);
    collect();
    cr_assert_neq(disguise(key), before);
    cr_assert_eq(gc_weak_get(weak), key);
}

Test(weak, is_cleared_by_the_flips_that_allocation_causes)
{
    gc_weak **weaks = GC_NEW_REFS(gc_weak, BATCH);
    GC_ROOT(weaks);
    for (long i = 0; i < BATCH; i++)
        GC_SET(weaks[i], gc_weak_new(make_node(NULL, NULL, i)));
    scrub_stack();
    allocate_through_flips(2);
    assert_deaths(count_cleared(weaks, BATCH), BATCH);
}

Test(weak, keeps_an_old_key_through_minor_flips)
{
    node **objects = new_objects(BATCH);
    GC_ROOT(objects);
    collect();
    gc_weak **weaks = watch(objects, BATCH);
    GC_ROOT(weaks);
    allocate_through_flips(3);
    for (long i = 0; i < BATCH; i++)
        cr_assert_eq(gc_weak_get(weaks[i]), objects[i]);
}

Test(weak, works_when_it_and_its_key_are_held_ambiguously)
{
    char **words = gc_malloc(2 * BATCH * sizeof *words);
    GC_ROOT(words);
    for (long i = 0; i < BATCH; i++) {
        GC_SET(words[BATCH + i], (char *)new_object(i) + 9);
        GC_SET(words[i], (char *)gc_weak_new(words[BATCH + i] - 9));
    }
    shake_heap();
    for (long i = 0; i < BATCH; i++) {
        cr_assert_eq(gc_weak_get((gc_weak *)words[i]), words[BATCH + i] - 9);
        words[BATCH + i] = NULL;
    }
    collect();
    assert_deaths(count_cleared((gc_weak **)words, BATCH), BATCH);
}

Test(weak, to_what_is_no_object_is_never_cleared)
{
    static node outside;
    void *const keys[] = {&outside, (void *)43, NULL};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        gc_weak *weak = gc_weak_new(keys[i]);
        GC_ROOT(weak);
        shake_heap();
        cr_assert_eq(gc_weak_get(weak), keys[i]);
    }
}

static gc_weak **watched;
static node **revived;

static void revive(void *object, void *data)
{
    (void)data;
    long key = ((node *)object)->key;
    REQUIRE(gc_weak_get(watched[key]) == NULL);
    GC_SET(revived[key], (node *)object);
}

Test(weak, is_cleared_before_a_finalizer_and_for_good)
{
    cr_assert(gc_add_root(&watched) == 0 && gc_add_root(&revived) == 0);
    revived = new_objects(BATCH);
    watched = watch(revived, BATCH);
    for (long i = 0; i < BATCH; i++)
        cr_assert_eq(gc_set_finalizer(revived[i], revive, NULL), 0);
    drop_all(revived, BATCH);
    collect();
    shake_heap();
    assert_deaths(count_cleared(watched, BATCH), BATCH);
    for (long i = 0; i < BATCH; i++)
        cr_assert_eq(revived[i] != NULL, gc_weak_get(watched[i]) == NULL);
}

typedef struct watcher {
    gc_weak *to_living, *to_dead;
} watcher;
GC_TYPE(watcher, to_living, to_dead);

static node *living;
static long saw_death;

static void look(void *object, void *data)
{
    (void)data;
    const watcher *self = object;
    REQUIRE(gc_weak_get(self->to_living) == living);
    const node *dead = gc_weak_get(self->to_dead);
    REQUIRE(dead == NULL || is_list(dead, 2));
    saw_death += dead == NULL;
}

Test(weak, is_right_when_only_a_finalizer_can_reach_it)
{
    cr_assert_eq(gc_add_root(&living), 0);
    living = make_list(1);
    for (long i = 0; i < BATCH; i++) {
        watcher *made = GC_NEW(watcher);
        GC_ROOT(made);
        GC_SET(made->to_living, gc_weak_new(living));
        GC_SET(made->to_dead, gc_weak_new(make_list(2)));
        cr_assert_eq(gc_set_finalizer(made, look, NULL), 0);
    }
    collect();
    assert_deaths(saw_death, BATCH);
}

Test(weak, a_million_are_updated_cleared_and_collected)
{
    node **objects = GC_NEW_REFS(node, MILLION);
    GC_ROOT(objects);
    for (long i = 0; i < MILLION; i++)
        GC_SET(objects[i], make_node(NULL, NULL, i));
    gc_weak **weaks = watch(objects, MILLION);
    GC_ROOT(weaks);
    drop_all(objects, MILLION / 2);
    collect();
    assert_deaths(count_cleared(weaks, MILLION), MILLION / 2);
    for (long i = MILLION / 2; i < MILLION; i++)
        REQUIRE(gc_weak_get(weaks[i]) == objects[i]);

    drop_all(objects, MILLION);
    drop_all((node **)weaks, MILLION);
    cr_assert_lt(live_bytes(), 2 * MILLION * sizeof(void *) + 2 * MB);
}
