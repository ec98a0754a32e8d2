/* A flip keeps the shape of the graph, and moves it. */
#include "suite.h"

MODAL_SUITE(shapes);

Test(shapes, an_empty_heap_can_be_collected)
{
    gc_collect();
    cr_assert_eq(gc_get_stat(GC_STAT_LIVE_BYTES), 0);
    cr_assert(is_list(make_list(3), 3));
}

Test(shapes, a_shared_node_stays_one_node)
{
    /* 2^200 paths lead through these 200 nodes. */
    node *top = NULL;
    GC_ROOT(top);
    for (long key = 0; key < 200; key++)
        top = make_node(top, top, key);
    shake_heap();
    long key = 200;
    for (const node *at = top; at != NULL; at = at->left) {
        cr_assert_eq(at->left, at->right);
        cr_assert_eq(at->key, --key);
    }
    cr_assert_eq(key, 0);
}

static node *make_ring(long length)
{
    node *ring = make_list(length);
    node *last = ring;
    for (; last->right != NULL; last = last->right)
        GC_SET(last->right->left, last);
    GC_SET(last->right, ring);
    GC_SET(ring->left, last);
    return ring;
}

Test(shapes, cycles_survive)
{
    for (long length = 1; length <= 10000; length *= 10) {
        node *ring = make_ring(length);
        GC_ROOT(ring);
        shake_heap();
        const node *at = ring;
        for (long key = 0; key < length; key++, at = at->right)
            REQUIRE(at->key == key && at->right->left == at);
        cr_assert_eq(at, ring);
    }
}

Test(shapes, unreachable_cycles_die)
{
    for (int i = 0; i < 10000; i++)
        make_ring(100);
    cr_assert_lt(live_bytes(), mode_is_precise() ? 1 : 100 * KB);
}

Test(shapes, a_list_of_ten_million_nodes)
{
    node *list = make_list(10000000);
    GC_ROOT(list);
    cr_assert_geq(live_bytes(), 10000000 * NODE_BYTES);
    cr_assert(is_list(list, 10000000));
}

/* Whichever field a trace follows first, half of the spine leaves a sibling
 * waiting at every step. */
static void check_comb(void)
{
    const long length = 1000000;
    node *spine = NULL;
    GC_ROOT(spine);
    for (long key = 0; key < length; key++) {
        node *tooth = make_list(2);
        spine = key % 2 == 0 ? make_node(spine, tooth, key)
                             : make_node(tooth, spine, key);
    }
    collect();
    for (long key = length - 1; key >= 0; key--) {
        REQUIRE(spine->key == key);
        REQUIRE(is_list(key % 2 == 0 ? spine->right : spine->left, 2));
        spine = key % 2 == 0 ? spine->left : spine->right;
    }
    cr_assert_null(spine);
}

Test(shapes, a_deep_comb_is_copied_without_recursion)
{
    check_comb();
}

Test(shapes, a_deep_comb_is_marked_without_recursion)
{
    void *untyped = gc_malloc(8);
    GC_ROOT(untyped);
    check_comb();
}

/* Far more objects wait to be scanned than any mark stack is made for. */
Test(shapes, a_wide_graph_is_marked_whole)
{
    const long count = 200000;
    node **untyped = gc_calloc(count, sizeof(node *));
    GC_ROOT(untyped);
    for (long i = 0; i < count; i++)
        GC_SET(untyped[i], make_tree(1, i));
    shake_heap();
    for (long i = 0; i < count; i++)
        REQUIRE(is_tree(untyped[i], 1, i));
}

Test(shapes, typed_fields_move_and_compact)
{
    enum { LENGTH = 10000 };
    static uintptr_t before[LENGTH];
    node *list = NULL;
    GC_ROOT(list);
    for (long key = LENGTH - 1; key >= 0; key--) {
        list = make_node(NULL, list, key);
        make_garbage(3 * NODE_BYTES);
    }
    for (const node *at = list; at != NULL; at = at->right)
        before[at->key] = disguise(at);
    collect();
    cr_assert(is_list(list, LENGTH));
    size_t stayed = 0;
    size_t apart = 0;
    for (const node *at = list; at != NULL; at = at->right) {
        stayed += before[at->key] == disguise(at);
        apart += (const char *)at->right != (const char *)at + NODE_BYTES;
    }
    cr_assert_leq(stayed, mode_is_precise() ? 0 : LENGTH / 100);
    cr_assert_lt(apart, LENGTH / 20);
}

/* The steps of a walk in preorder that go further than a page. */
static size_t far_steps(const node *tree, const node **previous)
{
    if (tree == NULL)
        return 0;
    size_t far = labs((const char *)tree - (const char *)*previous) > 4096;
    *previous = tree;
    far += far_steps(tree->left, previous);
    return far + far_steps(tree->right, previous);
}

Test(shapes, a_tree_is_laid_out_depth_first)
{
    node *tree = make_tree(16, 1);
    GC_ROOT(tree);
    collect();
    cr_assert(is_tree(tree, 16, 1));
    const node *previous = tree;
    size_t far = far_steps(tree, &previous);
    cr_assert_lt(far, (2 << 16) / 20, "%zu far steps", far);
}

Test(shapes, many_lists_are_laid_out_one_by_one)
{
    enum { LISTS = 1000, LENGTH = 200 };
    node **lists = GC_NEW_REFS(node, LISTS);
    GC_ROOT(lists);
    for (long key = LENGTH - 1; key >= 0; key--)
        for (size_t i = 0; i < LISTS; i++)
            GC_SET(lists[i], make_node(NULL, lists[i], key));
    collect();
    size_t far = 0;
    for (size_t i = 0; i < LISTS; i++) {
        const node *previous = lists[i];
        REQUIRE(is_list(lists[i], LENGTH));
        far += far_steps(lists[i], &previous);
    }
    cr_assert_lt(far, LISTS * LENGTH / 20, "%zu far steps", far);
}

Test(shapes, bulky_objects_move_only_on_request)
{
    enum { COUNT = 200, SIZE = 12 * 1024 };
    only_when_precise();
    char **buffers = GC_NEW_REFS(char, COUNT);
    GC_ROOT(buffers);
    for (size_t i = 0; i < COUNT; i++) {
        GC_SET(buffers[i], gc_malloc_atomic(SIZE));
        fill_pattern(buffers[i], SIZE, i);
    }
    allocate_through_flips(1);
    cr_assert_lt(gc_get_stat(GC_STAT_COPIED_BYTES), COUNT * SIZE / 4);
    shake_heap();
    cr_assert_gt(gc_get_stat(GC_STAT_COPIED_BYTES), COUNT * SIZE / 2);
    for (size_t i = 0; i < COUNT; i++)
        cr_assert(has_pattern(buffers[i], SIZE, i));
}

Test(shapes, a_large_object_stays_while_what_it_holds_moves)
{
    const long count = 100000;
    node **table = GC_NEW_REFS(node, count);
    GC_ROOT(table);
    uintptr_t before = disguise(table);
    for (long i = 0; i < count; i++)
        GC_SET(table[i], make_node(NULL, NULL, i));
    uint64_t copied = gc_get_stat(GC_STAT_COPIED_BYTES);
    shake_heap();
    cr_assert_eq(disguise(table), before);
    cr_assert_gt(gc_get_stat(GC_STAT_COPIED_BYTES) - copied,
                 count * NODE_BYTES * 9 / 10);
    for (long i = 0; i < count; i++)
        REQUIRE(table[i]->key == i);
}

/* What a huge array points at leaves the mark stack, and comes back a block at
 * a time.  These blocks have more than the stack takes at once, so whoever
 * refills from one has to claim it first, and list it again for the rest. */
Test(shapes, blocks_with_more_objects_than_the_mark_stack_takes)
{
    enum { COUNT = 200000 };
    node ***cells = gc_malloc(COUNT * sizeof *cells);
    GC_ROOT(cells);
    for (long i = 0; i < COUNT; i++)
        GC_SET(cells[i], GC_NEW_REFS(node, 1));
    for (long i = 0; i < COUNT; i++)
        GC_SET(*cells[i], make_node(NULL, NULL, i));
    shake_heap();
    for (long i = 0; i < COUNT; i++)
        REQUIRE((*cells[i])->key == i);
}
