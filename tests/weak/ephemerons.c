#include "objects.h"

MODAL_SUITE(ephemerons);

/* Each value points back to its key. */
static gc_weak **annotate(node **keys)
{
    GC_ROOT(keys);
    gc_weak **entries = GC_NEW_REFS(gc_weak, BATCH);
    GC_ROOT(entries);
    for (long i = 0; i < BATCH; i++) {
        node *value = make_node(keys[i], NULL, -i);
        GC_SET(entries[i], gc_ephemeron_new(keys[i], value));
    }
    return entries;
}

static bool annotates(const gc_weak *entry, const node *key)
{
    const node *value = gc_weak_value(entry);
    return gc_weak_get(entry) == key && value->left == key &&
           value->key == -key->key;
}

Test(ephemerons, hold_a_value_as_long_as_the_key_lives)
{
    node **keys = new_objects(BATCH);
    GC_ROOT(keys);
    collect(); /* Old keys, and young values. */
    gc_weak **entries = annotate(keys);
    GC_ROOT(entries);
    shake_heap();
    drop_all(keys, BATCH / 2);
    shake_heap();

    assert_deaths(count_cleared(entries, BATCH), BATCH / 2);
    for (long i = 0; i < BATCH / 2; i++)
        cr_assert_eq(!gc_weak_get(entries[i]), !gc_weak_value(entries[i]));
    for (long i = BATCH / 2; i < BATCH; i++)
        cr_assert(annotates(entries[i], keys[i]));
}

Test(ephemerons, that_are_dead_hold_nothing)
{
    node *key = make_list(1);
    gc_weak **weaks = NULL;
    GC_ROOT(key, weaks);
    weaks = GC_NEW_REFS(gc_weak, BATCH);
    for (long i = 0; i < BATCH; i++) {
        GC_SET(weaks[i], gc_weak_new(new_object(i)));
        cr_assert_not_null(gc_ephemeron_new(key, gc_weak_get(weaks[i])));
    }
    collect();
    assert_deaths(count_cleared(weaks, BATCH), BATCH);
}

Test(ephemerons, with_a_key_that_is_no_object_hold_their_value)
{
    static node outside;
    void *const keys[] = {&outside, (void *)43};
    cr_assert_null(gc_weak_value(gc_ephemeron_new(NULL, make_list(1))));
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        gc_weak *entry = gc_ephemeron_new(keys[i], make_list(9));
        GC_ROOT(entry);
        shake_heap();
        cr_assert(is_list(gc_weak_value(entry), 9), "key %zu", i);
    }
}

/* The untyped block is found only after its target has been reached. */
Test(ephemerons, let_an_untyped_value_pin_what_a_root_reached_first)
{
    node *target = make_list(4);
    GC_ROOT(target);
    node **value = gc_malloc(sizeof *value);
    *value = target;
    gc_weak *entry = gc_ephemeron_new(target, value);
    GC_ROOT(entry);
    shake_heap();
    cr_assert_eq(*(node **)gc_weak_value(entry), target);
    cr_assert(is_list(target, 4));
}

Test(ephemerons, protect_their_arguments_from_their_own_flip)
{
    cr_assert_eq(gc_set_option(GC_OPT_STRESS, 1), 0);
    node *key = make_list(2);
    GC_ROOT(key);
    node *value = make_list(3);
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    gc_weak *entry = gc_ephemeron_new(key, value);
    cr_assert_gt(gc_get_stat(GC_STAT_FLIPS), flips);
    cr_assert_eq(gc_weak_get(entry), key);
    cr_assert(is_list(gc_weak_value(entry), 3));
}

Test(ephemerons, a_million_may_wait_for_one_key)
{
    gc_weak **entries = GC_NEW_REFS(gc_weak, MILLION);
    node *key = NULL;
    GC_ROOT(entries, key);
    key = make_list(1);
    for (long i = 0; i < MILLION; i++) {
        node *value = make_node(NULL, NULL, i);
        GC_SET(entries[i], gc_ephemeron_new(key, value));
    }
    gc_weak *last_found = gc_ephemeron_new(entries, key);
    GC_ROOT(last_found);
    key = NULL;
    collect();
    for (long i = 0; i < MILLION; i++)
        REQUIRE(((node *)gc_weak_value(entries[i]))->key == i);
}

/* Links each key to the next by an ephemeron, and returns the first key.  The
 * link from the nth key is kept at order(n). */
static OWN_FRAME node *chain(gc_weak **links, long (*order)(long))
{
    node *key = NULL;
    GC_ROOT(links, key);
    key = make_node(NULL, NULL, MILLION);
    for (long i = MILLION - 1; i >= 0; i--) {
        node *earlier = make_node(NULL, NULL, i);
        GC_ROOT(earlier);
        GC_SET(links[order(i)], gc_ephemeron_new(earlier, key));
        key = earlier;
    }
    return key;
}

/* Rescanning until nothing changes would take a million passes in at least
 * one of these orders, and outlast the timeout. */
static void check_chain(long (*order)(long))
{
    gc_weak **links = GC_NEW_REFS(gc_weak, MILLION);
    GC_ROOT(links);
    node *first = chain(links, order);
    GC_ROOT(first);
    collect();
    for (long i = 0; i < MILLION; i++) {
        const node *key = gc_weak_get(links[order(i)]);
        const node *value = gc_weak_value(links[order(i)]);
        REQUIRE(key != NULL && key->key == i && value->key == i + 1);
    }
    first = NULL;
    collect();
    if (mode_is_precise())
        cr_assert_eq(count_cleared(links, MILLION), MILLION);
}

static long forwards(long i)
{
    return i;
}

static long backwards(long i)
{
    return MILLION - 1 - i;
}

/* The multiplier has no factor in common with a million. */
static long scattered(long i)
{
    return i * 618033 % MILLION;
}

Test(ephemerons, a_chain_of_a_million_forwards)
{
    check_chain(forwards);
}

Test(ephemerons, a_chain_of_a_million_backwards)
{
    check_chain(backwards);
}

Test(ephemerons, a_chain_of_a_million_scattered)
{
    check_chain(scattered);
}

Test(ephemerons, a_million_nested_in_each_other_need_no_stack)
{
    node *key = make_list(1);
    gc_weak *outermost = NULL;
    GC_ROOT(key, outermost);
    for (long i = 0; i < MILLION; i++)
        outermost = gc_ephemeron_new(key, outermost);
    collect();
    long depth = 0;
    for (gc_weak *w = outermost; w != NULL; w = gc_weak_value(w))
        depth += gc_weak_get(w) == key;
    cr_assert_eq(depth, MILLION);
}
