/* The heap sizes itself from live data, and the figures say so. */
#include "suite.h"

MODAL_SUITE(footprint);

Test(footprint, memory_goes_back_when_nodes_thin_out)
{
    node *list = make_list(256 * MB / NODE_BYTES);
    GC_ROOT(list);
    cr_assert_gt(resident_bytes(), 256 * MB);
    for (node *kept = list; kept != NULL; kept = kept->right) {
        node *next = kept;
        for (int i = 0; i < 32 && next != NULL; i++)
            next = next->right;
        GC_SET(kept->right, next);
    }
    collect();
    cr_assert_lt(resident_bytes(), 56 * MB, "%zu MB", resident_bytes() / MB);
    long key = 0;
    for (const node *at = list; at != NULL; at = at->right, key += 32)
        REQUIRE(at->key == key);
    cr_assert_eq(key, 256 * MB / NODE_BYTES);
}

Test(footprint, large_objects_go_back)
{
    void **blocks = GC_NEW_REFS(void, 128);
    GC_ROOT(blocks);
    for (size_t i = 0; i < 128; i++)
        GC_SET(blocks[i], memset(gc_malloc_atomic(MB), 1, MB));
    cr_assert_gt(resident_bytes(), 128 * MB);
    for (size_t i = 0; i < 128; i++)
        GC_SET(blocks[i], NULL);
    collect();
    cr_assert_lt(resident_bytes(), 40 * MB);
    cr_assert_lt(gc_get_stat(GC_STAT_HEAP_BYTES), 32 * MB);
}

Test(footprint, garbage_of_any_size_does_not_pile_up)
{
    for (size_t size = 100; size < 8 * MB; size *= 7)
        for (size_t made = 0; made < 100 * MB; made += size)
            memset(gc_malloc_atomic(size), 1, size);
    cr_assert_lt(peak_resident_bytes(), 48 * MB);
}

Test(footprint, the_peak_follows_live_data)
{
    const size_t live = (2 << 18) * NODE_BYTES;
    size_t before = resident_bytes();
    node *tree = make_tree(18, 1);
    GC_ROOT(tree);
    make_garbage(16 * live);
    cr_assert(is_tree(tree, 18, 1));
    cr_assert_lt(peak_resident_bytes() - before, 4 * live + 24 * MB);
}

static uint64_t full_flips(void)
{
    return gc_get_stat(GC_STAT_FLIPS) - gc_get_stat(GC_STAT_MINOR_FLIPS);
}

/* Lists this long outlive a nursery, and so bring on full flips. */
static uint64_t full_flips_with(gc_option option, size_t value)
{
    cr_assert_eq(gc_set_option(option, value), 0);
    collect();
    uint64_t before = full_flips();
    for (int i = 0; i < 8; i++)
        make_list(12 * MB / NODE_BYTES);
    return full_flips() - before;
}

Test(footprint, more_growth_means_fewer_flips)
{
    node *kept = make_list(16 * MB / NODE_BYTES);
    GC_ROOT(kept);
    uint64_t tight = full_flips_with(GC_OPT_HEAP_GROWTH, 25);
    cr_assert_gt(tight, 2 * full_flips_with(GC_OPT_HEAP_GROWTH, 800));
}

Test(footprint, no_full_flip_comes_before_the_minimum)
{
    cr_assert_gt(full_flips_with(GC_OPT_MIN_HEAP, MB), 0);
    cr_assert_eq(full_flips_with(GC_OPT_MIN_HEAP, 256 * MB), 0);
}

Test(footprint, the_figures_add_up)
{
    const uint64_t kept = 1000 * NODE_BYTES;
    node *list = make_list(1000);
    GC_ROOT(list);
    make_garbage(kept);
    cr_assert_eq(gc_get_stat(GC_STAT_FLIPS), 0);
    cr_assert_eq(gc_get_stat(GC_STAT_ALLOCATED_BYTES), 2 * kept);
    collect();
    collect();
    cr_assert_eq(gc_get_stat(GC_STAT_FLIPS), 2);
    cr_assert_eq(gc_get_stat(GC_STAT_MINOR_FLIPS), 0);
    cr_assert_eq(gc_get_stat(GC_STAT_ALLOCATED_BYTES), 2 * kept);
    cr_assert_geq(gc_get_stat(GC_STAT_LIVE_BYTES), kept);
    cr_assert_geq(gc_get_stat(GC_STAT_HEAP_BYTES), kept);
    cr_assert_gt(gc_get_stat(GC_STAT_PAUSE_MAX_NS), 0);
    cr_assert_gt(gc_get_stat(GC_STAT_PAUSE_TOTAL_NS),
                 gc_get_stat(GC_STAT_PAUSE_MAX_NS));
    if (mode_is_precise()) {
        cr_assert_eq(gc_get_stat(GC_STAT_COPIED_BYTES), 2 * kept);
        cr_assert_eq(gc_get_stat(GC_STAT_PINNED_BYTES), 0);
    } else {
        cr_assert_geq(gc_get_stat(GC_STAT_PINNED_BYTES), NODE_BYTES);
    }
}
