/* Minor flips, and the barrier that makes them right. */
#include "suite.h"

#include <sys/mman.h>

static void start_if_generational(void)
{
    if (!mode_is_generational())
        cr_skip_test("needs GC_GENERATIONAL");
    start_in_mode();
}

TestSuite(generations, .init = start_if_generational, .timeout = 120);

static void minor_flip(void)
{
    uint64_t before = gc_get_stat(GC_STAT_MINOR_FLIPS);
    scrub_stack();
    for (int i = 0; i < 3 && gc_get_stat(GC_STAT_MINOR_FLIPS) == before; i++)
        allocate_through_flips(1);
    cr_assert_gt(gc_get_stat(GC_STAT_MINOR_FLIPS), before);
}

/* Afterwards the nursery's memory has been used again. */
static void minor_flips(void)
{
    for (int i = 0; i < 3; i++)
        minor_flip();
}

Test(generations, old_data_is_not_copied_again)
{
    node *tree = make_tree(16, 1);
    GC_ROOT(tree);
    collect();
    uint64_t copied = gc_get_stat(GC_STAT_COPIED_BYTES);
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    allocate_through_flips(20);
    cr_assert_eq(gc_get_stat(GC_STAT_MINOR_FLIPS),
                 gc_get_stat(GC_STAT_FLIPS) - flips);
    cr_assert_lt(gc_get_stat(GC_STAT_COPIED_BYTES) - copied, 100 * KB);
    cr_assert(is_tree(tree, 16, 1));
}

/* The same slots are written again after each flip. */
static void check_holder(void *made, size_t count)
{
    node **slots = made;
    GC_ROOT(slots);
    const size_t step = count / 50 + 1;
    collect();
    for (long round = 1; round <= 2; round++) {
        for (size_t i = 0; i < count; i += step)
            GC_SET(slots[count - 1 - i], make_tree(2, round + (long)i));
        minor_flips();
        for (size_t i = 0; i < count; i += step)
            REQUIRE(is_tree(slots[count - 1 - i], 2, round + (long)i));
    }
}

Test(generations, any_old_object_keeps_what_is_stored_in_it)
{
    check_holder(GC_NEW(node), 2);
    for (size_t count = 1; count <= 100000; count *= 46) {
        check_holder(GC_NEW_REFS(node, count), count);
        check_holder(gc_calloc(count, sizeof(node *)), count);
        check_holder(gc_aligned_alloc(256, count * sizeof(node *)), count);
    }
}

Test(generations, a_pinned_survivor_keeps_what_is_stored_in_it)
{
    node *holder = make_list(1);
    cr_assert_eq(gc_pin(holder), 0);
    for (long length = 1; length <= 3; length++) {
        minor_flip();
        GC_SET(holder->left, make_list(length));
        minor_flips();
        cr_assert(is_list(holder->left, length));
    }
}

/* Its address is in the old object when the pin goes, and it moves. */
Test(generations, a_young_object_may_be_pinned_for_one_flip)
{
    node *holder = make_list(1);
    GC_ROOT(holder);
    collect();
    GC_SET(holder->left, make_list(5));
    cr_assert_eq(gc_pin(holder->left), 0);
    minor_flip();
    cr_assert_eq(gc_unpin(holder->left), 0);
    minor_flips();
    cr_assert(is_list(holder->left, 5));
}

Test(generations, an_old_untyped_word_pins_what_a_young_root_reached_first)
{
    node **untyped = gc_malloc(sizeof(node *));
    node *exact = make_list(1);
    GC_ROOT(untyped, exact);
    collect();
    GC_SET(exact->left, make_list(5));
    GC_SET(*untyped, exact->left);
    minor_flips();
    cr_assert_eq(*untyped, exact->left);
    cr_assert(is_list(*untyped, 5));
}

/* However large, and wherever it was put. */
Test(generations, the_newest_object_needs_no_barrier)
{
    for (size_t count = 1; count <= 1000000; count *= 100) {
        node **young = GC_NEW_REFS(node, 1);
        GC_ROOT(young);
        GC_SET(*young, make_list(9));
        node **newest = GC_NEW_REFS(node, count);
        GC_ROOT(newest);
        newest[count - 1] = *young;
        young = NULL;
        minor_flips();
        cr_assert(is_list(newest[count - 1], 9));
    }
}

/* It may well be the old object again. */
Test(generations, what_gc_realloc_returns_is_the_newest_object)
{
    node **slots = GC_NEW_REFS(node, 16);
    GC_ROOT(slots);
    collect();
    node **young = GC_NEW_REFS(node, 1);
    GC_ROOT(young);
    GC_SET(*young, make_list(9));
    slots = gc_realloc(slots, 15 * sizeof *slots);
    slots[14] = *young;
    young = NULL;
    minor_flips();
    cr_assert(is_list(slots[14], 9));
}

Test(generations, gc_remember_stands_for_every_slot)
{
    for (long count = 2; count <= 20000; count *= 10) {
        node **old = GC_NEW_REFS(node, count);
        GC_ROOT(old);
        collect();
        node **young = GC_NEW_REFS(node, count);
        GC_ROOT(young);
        for (long i = 0; i < count; i++)
            GC_SET(young[i], make_node(NULL, NULL, i));
        memcpy(old, young, count * sizeof(node *));
        gc_remember(old);
        young = NULL;
        minor_flips();
        for (long i = 0; i < count; i++)
            REQUIRE(old[i]->key == i);
    }
}

/* The copy crosses pages, and overlaps what it is made from. */
Test(generations, gc_copy_is_memmove_with_the_barrier)
{
    for (long count = 2; count <= 20000; count *= 10) {
        node **old = GC_NEW_REFS(node, count + 4);
        GC_ROOT(old);
        collect();
        node **young = GC_NEW_REFS(node, count);
        GC_ROOT(young);
        for (long i = 0; i < count; i++)
            GC_SET(young[i], make_node(NULL, NULL, i));
        cr_assert_eq(gc_copy(old + 1, young, count * sizeof(node *)), old + 1);
        gc_copy(old + 3, old + 1, count * sizeof(node *));
        young = NULL;
        minor_flips();
        for (long i = 0; i < count; i++)
            REQUIRE(old[3 + i]->key == i);
        cr_assert(old[0] == NULL && old[1] == old[3] && old[count + 3] == NULL);
    }
}

/* One of these nodes lies across any boundary that the barrier may have. */
Test(generations, gc_set_stores_a_whole_struct)
{
    node *array = GC_NEW_ARRAY(node, 1000);
    GC_ROOT(array);
    collect();
    for (long i = 1; i < 1000; i++) {
        if ((uintptr_t)&array[i].right % 512 != 0)
            continue;
        node *list = make_list(i);
        GC_SET(array[i], ((node){NULL, list, i}));
        list = NULL;
        minor_flips();
    }
    for (long i = 0; i < 1000; i++)
        REQUIRE(is_list(array[i].right, array[i].key));
}

Test(generations, gc_set_may_store_outside_the_heap)
{
    static node *global;
    node *local = NULL;
    GC_ROOT(global, local);
    collect();
    GC_SET(global, make_list(4));
    GC_SET(local, make_list(5));
    minor_flips();
    cr_assert(is_list(global, 4) && is_list(local, 5));
}

/* A flip that read the rest of the array would fault. */
Test(generations, one_store_does_not_rescan_a_huge_array)
{
    const size_t count = 32 * MB / sizeof(node *);
    node **array = GC_NEW_REFS(node, count);
    GC_ROOT(array);
    collect();
    char *guarded = (char *)(((uintptr_t)array + MB) & -MB);
    cr_assert_eq(mprotect(guarded, 30 * MB, PROT_NONE), 0);
    for (long round = 0; round < 5; round++) {
        GC_SET(array[count - 1], make_list(round));
        minor_flip();
        cr_assert(is_list(array[count - 1], round));
    }
    cr_assert_eq(mprotect(guarded, 30 * MB, PROT_READ | PROT_WRITE), 0);
}

/* A log of these stores would take 400 MB. */
Test(generations, stores_without_allocation_take_no_memory)
{
    const size_t count = 1 << 16;
    node **array = GC_NEW_REFS(node, count);
    GC_ROOT(array);
    collect();
    node *young[2] = {make_list(3), NULL};
    size_t resident = resident_bytes();
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    for (size_t i = 0; i < 50000001; i++)
        GC_SET(array[i * 521 % count], young[i / count % 2]);
    cr_assert_eq(gc_get_stat(GC_STAT_FLIPS), flips);
    cr_assert_lt(resident_bytes(), resident + 4 * MB);
    young[0] = NULL;
    minor_flips();
    size_t lists = 0;
    for (size_t i = 0; i < count; i++)
        lists += is_list(array[i], 3);
    cr_assert_eq(lists, 50000001 % count);
}

Test(generations, old_garbage_goes_without_being_asked)
{
    node *lists[4] = {NULL};
    GC_ROOT_ARRAY(lists, 4);
    for (size_t i = 0; i < 100; i++)
        lists[i % 4] = make_list(3 * MB / NODE_BYTES);
    cr_assert_lt(peak_resident_bytes(), 80 * MB);
}

static uint64_t major_flips(void)
{
    return gc_get_stat(GC_STAT_FLIPS) - gc_get_stat(GC_STAT_MINOR_FLIPS);
}

/* Untyped objects cannot move, so new ones are made in the runs between them.
 */
Test(generations, old_garbage_goes_when_it_is_in_the_way_of_the_nursery)
{
    enum { COUNT = 200000, SIZE = 24 };
    void **kept = GC_NEW_ARRAY(void *, COUNT);
    GC_ROOT(kept);
    for (size_t i = 0; i < COUNT; i++) {
        GC_SET(kept[i], gc_malloc(SIZE));
        REQUIRE(gc_malloc(SIZE) != NULL);
    }
    cr_assert_gt(live_bytes(), (uint64_t)COUNT * SIZE);
    memset(kept, 0, COUNT * sizeof *kept);

    uint64_t before = major_flips();
    for (size_t i = 0; i < 30 && major_flips() == before; i++)
        allocate_through_flips(1);
    cr_assert_gt(major_flips(), before);
    cr_assert_lt(gc_get_stat(GC_STAT_LIVE_BYTES), (uint64_t)COUNT * SIZE);
}

typedef struct trio {
    node *first, *second, *third;
} trio;
GC_TYPE(trio, first, second, third);

/* The library stops watching a page that is stored to often, and GC_SET tests
 * only the page on which its slot starts. */
static void store_across_pages(size_t count)
{
    trio *trios = GC_NEW_ARRAY(trio, count);
    GC_ROOT(trios);
    collect();
    size_t i = 200;
    while ((uintptr_t)&trios[i].first / (4 * KB) ==
           (uintptr_t)&trios[i].third / (4 * KB))
        i++;
    node *young = make_node(NULL, NULL, 7);
    for (int round = 0; round < 1000; round++)
        GC_SET(trios[i - 1].first, NULL);
    GC_SET(trios[i], ((trio){NULL, NULL, young}));
    young = NULL;
    scrub_stack();
    allocate_through_flips(2);
    cr_assert_eq(trios[i].third->key, 7);
}

Test(generations, a_struct_that_is_stored_across_two_pages_is_seen)
{
    store_across_pages(1000);
    store_across_pages(10000);
}
