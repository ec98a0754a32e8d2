/* The shadow stack: GC_ROOT, GC_ROOT_ARRAY, and every way out of a block. */
#include "suite.h"

#include <setjmp.h>

MODAL_SUITE(frames);

enum way { FALL, BREAK, CONTINUE, GOTO, RETURN, WAYS };

static OWN_FRAME node *leave_by(enum way way)
{
    gc_frame *outer = gc_frame_top();
    for (int round = 0; round < 2; round++) {
        cr_assert_eq(gc_frame_top(), outer);
        node *list = make_list(5);
        node *array[2] = {NULL, NULL};
        GC_ROOT(list);
        GC_ROOT_ARRAY(array, 2);
        cr_assert_neq(gc_frame_top(), outer);
        collect();
        if (way == BREAK)
            break;
        if (way == CONTINUE)
            continue;
        if (way == GOTO)
            goto out;
        if (way == RETURN)
            return list;
        cr_assert(is_list(list, 5));
    }
out:
    cr_assert_eq(gc_frame_top(), outer);
    return make_list(5);
}

Test(frames, every_way_out_of_a_block_pops_it)
{
    node *kept = make_list(7);
    GC_ROOT(kept);
    gc_frame *top = gc_frame_top();
    for (enum way way = FALL; way < WAYS; way++) {
        cr_assert(is_list(leave_by(way), 5));
        cr_assert_eq(gc_frame_top(), top);
        collect();
        cr_assert(is_list(kept, 7));
    }
}

Test(frames, a_jump_back_over_a_root_pops_it)
{
    int rounds = 0;
again:
    cr_assert_null(gc_frame_top());
    node *list = make_list(3);
    GC_ROOT(list);
    collect();
    if (++rounds < 3)
        goto again;
    cr_assert(is_list(list, 3));
}

static jmp_buf escape;

static OWN_FRAME void descend_and_jump(int depth)
{
    node *list = make_list(1000);
    GC_ROOT(list);
    if (depth == 0)
        longjmp(escape, 1);
    if (depth > 0)
        descend_and_jump(depth - 1);
}

Test(frames, unwinding_after_longjmp_drops_the_skipped_frames)
{
    node *volatile kept = make_list(9);
    GC_ROOT(kept);
    gc_frame *top = gc_frame_top();
    if (setjmp(escape) == 0)
        descend_and_jump(100);
    gc_frame_unwind(top);
    cr_assert_eq(gc_frame_top(), top);
    shake_heap();
    cr_assert(is_list(kept, 9));
    cr_assert_lt(live_bytes(), 10000 * NODE_BYTES);
}

Test(frames, what_a_block_rooted_dies_after_it)
{
    only_when_precise();
    {
        node *list = make_list(1000);
        GC_ROOT(list);
        cr_assert_eq(live_bytes(), 1000 * NODE_BYTES);
    }
    cr_assert_eq(live_bytes(), 0);
}

Test(frames, one_call_roots_many_variables)
{
    node *a = NULL, *b = NULL, *c = NULL, *d = NULL, *e = NULL, *f = NULL;
    node *g = NULL, *h = NULL, *i = NULL, *j = NULL, *k = NULL, *l = NULL;
    node *m = NULL, *n = NULL, *o = NULL, *p = NULL, *q = NULL, *r = NULL;
    GC_ROOT(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r);
    node **all[] = {&a, &b, &c, &d, &e, &f, &g, &h, &i,
                    &j, &k, &l, &m, &n, &o, &p, &q, &r};
    for (size_t at = 0; at < COUNT_OF(all); at++)
        *all[at] = make_list((long)at + 1);
    shake_heap();
    for (size_t at = 0; at < COUNT_OF(all); at++)
        cr_assert(is_list(*all[at], (long)at + 1));
}

Test(frames, a_variable_may_be_rooted_twice)
{
    node *tree = make_tree(5, 1);
    node *alias = tree;
    GC_ROOT(tree, tree);
    GC_ROOT(alias, tree);
    cr_assert_eq(gc_add_root(&tree), 0);
    shake_heap();
    cr_assert_eq(tree, alias);
    cr_assert(is_tree(tree, 5, 1));
    cr_assert_eq(gc_remove_root(&tree), 0);
}

Test(frames, an_array_is_rooted_up_to_its_length)
{
    node *array[101] = {NULL};
    GC_ROOT_ARRAY(array, 100);
    GC_ROOT_ARRAY(array + 100, 0);
    for (long i = 0; i < 100; i++)
        array[i] = make_list(i);
    array[100] = array[99];
    uintptr_t beyond = disguise(array[100]);
    shake_heap();
    for (long i = 0; i < 100; i++)
        cr_assert(is_list(array[i], i));
    cr_assert_eq(disguise(array[100]), beyond);
}

static OWN_FRAME long sum_of_rooted_keys(long depth)
{
    node *mine = make_node(NULL, NULL, depth);
    GC_ROOT(mine);
    if (depth == 0)
        shake_heap();
    long below = depth == 0 ? 0 : sum_of_rooted_keys(depth - 1);
    return below + mine->key;
}

Test(frames, ten_thousand_frames)
{
    cr_assert_eq(sum_of_rooted_keys(10000), 10000 * 10001 / 2);
}

static node *collect_and_make_list(long length)
{
    collect();
    return make_list(length);
}

Test(frames, gc_set_finds_the_slot_after_the_value)
{
    node *holder = make_list(2);
    GC_ROOT(holder);
    GC_SET(holder->right->left, collect_and_make_list(4));
    shake_heap();
    cr_assert(is_list(holder->right->left, 4));
}

Test(frames, roots_pins_stores_and_hashes_never_flip)
{
    node *list = make_list(2);
    cr_assert_eq(gc_set_option(GC_OPT_STRESS, 1), 0);
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    size_t hash = gc_hash(list);
    for (int i = 0; i < 10000; i++) {
        GC_ROOT(list);
        GC_SET(list->left, list->right);
        gc_remember(list);
        REQUIRE(gc_pin(list) == 0 && gc_add_root(&list) == 0);
        REQUIRE(gc_unpin(list) == 0 && gc_remove_root(&list) == 0);
        REQUIRE(gc_hash(list) == hash);
    }
    cr_assert_eq(gc_get_stat(GC_STAT_FLIPS), flips);
}
