/* Weak references, ephemerons, finalizers and pins, while cycles run. */
#include "slices.h"

SLICED_SUITE(lifetimes);

enum { COUNT = 20000, STRAYS = 20 };

/* Every other key stays, in `kept`. */
static gc_weak **make_weaks(node **kept, bool with_values)
{
    gc_weak **weaks = GC_NEW_REFS(gc_weak, COUNT);
    GC_ROOT(kept, weaks);
    for (long i = 0; i < COUNT; i++) {
        GC_SET(kept[i], make_node(NULL, NULL, i));
        node *value = with_values ? make_node(kept[i], NULL, -i) : NULL;
        GC_SET(weaks[i], gc_ephemeron_new(kept[i], value));
    }
    allocate_through_cycles(1);
    for (long i = 1; i < COUNT; i += 2)
        GC_SET(kept[i], NULL);
    return weaks;
}

static void require_only_the_kept(node **kept, gc_weak **weaks)
{
    size_t strays = 0;
    for (long i = 0; i < COUNT; i++) {
        const node *key = gc_weak_get(weaks[i]);
        REQUIRE(key == NULL ? kept[i] == NULL : key->key == i);
        strays += key != NULL && kept[i] == NULL;
    }
    REQUIRE(strays <= (mode_is_precise() ? 0 : STRAYS));
    require_only_cycles();
}

Test(lifetimes, weak_references_to_the_dead_are_cleared)
{
    node **kept = GC_NEW_REFS(node, COUNT);
    GC_ROOT(kept);
    gc_weak **weaks = make_weaks(kept, false);
    GC_ROOT(weaks);
    allocate_through_cycles(2);
    require_only_the_kept(kept, weaks);
}

/* A cycle clears them over several slices, after it has decided what is dead.
 */
Test(lifetimes, a_key_that_is_read_during_a_cycle_stays_alive)
{
    node **kept = GC_NEW_REFS(node, COUNT);
    GC_ROOT(kept);
    gc_weak **weaks = make_weaks(kept, false);
    GC_ROOT(weaks);
    REQUIRE(gc_set_option(GC_OPT_STRESS, 50) == 0);
    uint64_t end = major_flips() + 2;
    for (long i = COUNT - 1; major_flips() < end; i = (i + COUNT - 2) % COUNT) {
        GC_SET(kept[i], gc_weak_get(weaks[i]));
        make_garbage(25 * NODE_BYTES);
    }
    make_garbage(4 * KB);
    require_only_the_kept(kept, weaks);
}

Test(lifetimes, an_ephemeron_keeps_its_value_as_long_as_its_key)
{
    node **kept = GC_NEW_REFS(node, COUNT);
    GC_ROOT(kept);
    gc_weak **weaks = make_weaks(kept, true);
    GC_ROOT(weaks);
    allocate_through_cycles(2);
    make_garbage(2 * MB);
    require_only_the_kept(kept, weaks);
    for (long i = 0; i < COUNT; i += 2) {
        const node *value = gc_weak_value(weaks[i]);
        REQUIRE(value->key == -i && value->left == kept[i]);
    }
}

static gc_weak **finalizable;

static void check_finalized(void *object, void *unused)
{
    const node *dead = object;
    (void)unused;
    REQUIRE(dead->key % 2 == 1 && gc_weak_get(finalizable[dead->key]) == NULL);
}

Test(lifetimes, finalizers_run_for_the_dead_once_they_are_out_of_reach)
{
    node **kept = GC_NEW_REFS(node, COUNT);
    GC_ROOT(kept, finalizable);
    finalizable = make_weaks(kept, false);
    for (long i = 0; i < COUNT; i++)
        REQUIRE(gc_set_finalizer(gc_weak_get(finalizable[i]), check_finalized,
                                 NULL) == 0);
    allocate_through_cycles(2);
    REQUIRE(gc_run_finalizers() >=
            COUNT / 2 - (mode_is_precise() ? 0 : STRAYS));
    require_only_the_kept(kept, finalizable);
}

Test(lifetimes, a_pin_made_during_a_cycle_holds)
{
    node *list = make_list(COUNT);
    node *last = list;
    GC_ROOT(list, last);
    while (last->right != NULL)
        last = last->right;
    gc_weak *weak = gc_weak_new(last);
    GC_ROOT(weak);
    last = NULL;
    allocate_through_cycles(1);

    REQUIRE(gc_set_option(GC_OPT_STRESS, 10) == 0);
    uint64_t cycles = major_flips();
    make_garbage(400 * NODE_BYTES);
    REQUIRE(major_flips() == cycles && gc_pin(gc_weak_get(weak)) == 0);
    for (node *at = list, *next; at != NULL; at = next) {
        next = at->right;
        GC_SET(at->right, NULL);
    }
    allocate_through_cycles(2);
    REQUIRE(gc_weak_get(weak) != NULL);
    require_only_cycles();
}
