/* Roots that outlive a block: added slots, ranges and pins. */
#include "suite.h"

#include <sys/mman.h>

MODAL_SUITE(registered);

enum { SLOTS = 5000, LENGTH = 10 };
static const size_t all_lists = NODE_BYTES * SLOTS * LENGTH;

/* No mode scans shared memory unless it is told to. */
static node **map_slots(int sharing)
{
    node **slots = mmap(NULL, SLOTS * sizeof(node *), PROT_READ | PROT_WRITE,
                        sharing | MAP_ANONYMOUS, -1, 0);
    cr_assert_neq(slots, MAP_FAILED);
    return slots;
}

static void fill(node **slots)
{
    for (size_t i = 0; i < SLOTS; i++)
        slots[i] = make_list(LENGTH);
}

static void assert_kept(node *const *slots)
{
    shake_heap();
    for (size_t i = 0; i < SLOTS; i++)
        REQUIRE(is_list(slots[i], LENGTH));
    cr_assert_geq(live_bytes(), all_lists);
}

static void assert_dropped(void)
{
    cr_assert_lt(live_bytes(), all_lists / 100);
}

Test(registered, added_roots_are_updated_and_counted)
{
    node **slots = map_slots(MAP_SHARED);
    for (size_t i = 0; i < SLOTS; i++)
        REQUIRE(gc_add_root(&slots[i]) == 0 && gc_add_root(&slots[i]) == 0);
    fill(slots);
    uintptr_t before = disguise(slots[SLOTS / 2]);
    collect();
    cr_assert(disguise(slots[SLOTS / 2]) != before || !mode_is_precise());
    for (int count = 2; count > 0; count--) {
        assert_kept(slots);
        for (size_t i = 0; i < SLOTS; i++)
            REQUIRE(gc_remove_root(&slots[i * 7 % SLOTS]) == 0);
    }
    assert_dropped();
}

Test(registered, a_range_keeps_alive_and_in_place)
{
    static uintptr_t before[SLOTS];
    node **slots = map_slots(MAP_SHARED);
    cr_assert_eq(gc_add_range(slots, SLOTS * sizeof(node *)), 0);
    fill(slots);
    for (size_t i = 0; i < SLOTS; i++)
        before[i] = disguise(slots[i]);
    assert_kept(slots);
    for (size_t i = 0; i < SLOTS; i++)
        REQUIRE(disguise(slots[i]) == before[i]);
    cr_assert_eq(gc_remove_range(slots), 0);
    assert_dropped();
}

Test(registered, a_range_need_not_be_aligned)
{
    node **slots = map_slots(MAP_SHARED);
    cr_assert_eq(gc_add_range((char *)slots + 3, 2 * sizeof(node *)), 0);
    slots[1] = make_list(LENGTH);
    shake_heap();
    cr_assert(is_list(slots[1], LENGTH));
}

Test(registered, an_excluded_range_keeps_nothing)
{
    node **slots = map_slots(MAP_PRIVATE);
    cr_assert_eq(gc_exclude_range(slots, SLOTS * sizeof(node *)), 0);
    fill(slots);
    assert_dropped();
}

Test(registered, an_exclusion_ends_at_its_edges_and_can_be_undone)
{
    if (mode_is_precise())
        cr_skip_test("GC_PRECISE scans no memory to exclude from");
    node **slots = map_slots(MAP_PRIVATE);
    cr_assert_eq(gc_exclude_range(slots + 1, 9 * sizeof(node *)), 0);
    slots[0] = make_list(1000);
    slots[10] = make_list(1000);
    shake_heap();
    cr_assert(is_list(slots[0], 1000) && is_list(slots[10], 1000));
    cr_assert_eq(gc_remove_range(slots + 1), 0);
    fill(slots);
    assert_kept(slots);
}

Test(registered, pins_keep_alive_and_in_place_and_are_counted)
{
    node **slots = map_slots(MAP_SHARED);
    for (size_t i = 0; i < SLOTS; i++) {
        slots[i] = make_list(LENGTH);
        REQUIRE(gc_pin(slots[i]) == 0 && gc_pin(slots[i]) == 0);
    }
    for (int count = 2; count > 0; count--) {
        assert_kept(slots);
        cr_assert_geq(gc_get_stat(GC_STAT_PINNED_BYTES), SLOTS * NODE_BYTES);
        for (size_t i = 0; i < SLOTS; i++)
            REQUIRE(gc_unpin(slots[i * 7 % SLOTS]) == 0);
    }
    assert_dropped();
}

Test(registered, an_unpinned_object_moves_again)
{
    only_when_precise();
    node *list = make_list(3);
    GC_ROOT(list);
    uintptr_t before = disguise(list);
    cr_assert_eq(gc_pin(list), 0);
    shake_heap();
    cr_assert_eq(disguise(list), before);
    cr_assert_eq(gc_unpin(list), 0);
    collect();
    cr_assert_neq(disguise(list), before);
    cr_assert(is_list(list, 3));
}

Test(registered, undoing_what_was_not_done_is_an_error)
{
    node *list = make_list(1);
    errno = 0;
    cr_assert(gc_remove_root(&list) == -1 && errno != 0);
    errno = 0;
    cr_assert(gc_remove_range(&list) == -1 && errno != 0);
    errno = 0;
    cr_assert(gc_unpin(list) == -1 && errno != 0);
}
