/* Prizes change places while cycles mark, in each way that GC_SET(3) allows.
 * Each is in one place at a time, and has a weak reference, which a cycle that
 * missed it would clear. */
#include "slices.h"

#include "support/random.h"
#include "support/thread.h"

#include <string.h>
#include <unistd.h>

SLICED_SUITE(marking);

enum { PRIZES = 400, CYCLES = 6 };

/* The holders are a list, so that a cycle comes to them one after another. */
static node *holders;
static gc_weak **watchers;
static node *spare;
static struct rng rng;
static _Atomic bool is_done;

static void hand_out_prizes(void)
{
    REQUIRE(gc_add_root(&holders) == 0 && gc_add_root(&watchers) == 0 &&
            gc_add_root(&spare) == 0);
    watchers = GC_NEW_REFS(gc_weak, PRIZES);
    for (long i = 0; i < PRIZES; i++) {
        node *prize = make_node(NULL, NULL, i);
        GC_ROOT(prize);
        GC_SET(watchers[i], gc_weak_new(prize));
        holders = make_node(prize, holders, i);
    }
    REQUIRE(gc_set_option(GC_OPT_STRESS, 20) == 0);
}

static void require_all_prizes(void)
{
    for (long i = 0; i < PRIZES; i++) {
        const node *prize = gc_weak_get(watchers[i]);
        REQUIRE(prize != NULL && prize->key == i);
    }
    require_only_cycles();
}

static node *any_holder(void)
{
    node *holder = holders;
    for (size_t i = random_below(&rng, PRIZES); i > 0; i--)
        holder = holder->right;
    return holder;
}

static OWN_FRAME void swap_two(void)
{
    node *first = any_holder();
    node *second = any_holder();
    node *prize = first->left;
    GC_SET(first->left, second->left);
    GC_SET(second->left, prize);
}

Test(marking, a_store_into_what_was_scanned_is_seen)
{
    hand_out_prizes();
    while (major_flips() < CYCLES) {
        swap_two();
        make_garbage(4 * NODE_BYTES);
    }
    require_all_prizes();
}

/* The last holders are scanned last, so their prizes are still unmarked. */
static OWN_FRAME void swap_with_array(node **array)
{
    size_t i = 0;
    for (node *holder = holders; holder != NULL; holder = holder->right, i++) {
        if (random_below(&rng, 40) != 0)
            continue;
        node *prize = holder->left;
        GC_SET(holder->left, array[i]);
        GC_SET(array[i], prize);
    }
}

static void play_with_array(node **array)
{
    while (major_flips() < CYCLES) {
        swap_with_array(array);
        make_garbage(20 * NODE_BYTES);
    }
    require_all_prizes();
}

Test(marking, what_moves_into_a_root_is_seen)
{
    node *held[PRIZES] = {NULL};
    GC_ROOT_ARRAY(held, PRIZES);
    hand_out_prizes();
    play_with_array(held);
}

Test(marking, a_store_into_a_large_array_is_seen)
{
    node **array = GC_NEW_REFS(node, 5000);
    GC_ROOT(array);
    hand_out_prizes();
    play_with_array(array + 4000);
}

static void play_beside(void *(*run)(void *))
{
    hand_out_prizes();
    pthread_t thread = spawn(run, NULL);
    while (major_flips() < CYCLES) {
        make_garbage(20 * NODE_BYTES);
        usleep(50);
    }
    is_done = true;
    join(thread);
    require_all_prizes();
}

typedef struct shelf {
    node *prizes[PRIZES];
} shelf;
GC_TYPE(shelf, prizes);

static shelf *the_shelf;
static size_t shelves = 1; /* in its object */

static OWN_FRAME void swap_plainly(void)
{
    size_t i = 0;
    for (node *holder = holders; holder != NULL; holder = holder->right, i++) {
        if (random_below(&rng, 40) != 0)
            continue;
        node *prize = holder->left;
        GC_SET(holder->left, the_shelf->prizes[i]);
        the_shelf->prizes[i] = prize;
    }
}

static OWN_FRAME void make_shelf(void)
{
    REQUIRE(gc_add_root(&the_shelf) == 0);
    the_shelf = GC_NEW_ARRAY(shelf, shelves);
}

/* While it sleeps, nothing on its stack points at the shelf. */
static void *fill_the_newest(void *unused)
{
    for (make_shelf(); !is_done; usleep(300)) {
        swap_plainly();
        scrub_stack();
    }
    return unused;
}

Test(marking, plain_stores_into_a_newest_object_are_seen)
{
    play_beside(fill_the_newest);
}

static void *remember_late(void *unused)
{
    make_shelf();
    make_garbage(NODE_BYTES);
    shelf *volatile held = the_shelf;
    for (; !is_done; usleep(300))
        swap_plainly();
    gc_remember(held);
    return unused;
}

Test(marking, stores_that_await_gc_remember_are_seen)
{
    play_beside(remember_late);
}

Test(marking, stores_that_await_gc_remember_are_seen_in_a_large_object)
{
    shelves = 20;
    play_beside(remember_late);
}

Test(marking, garbage_is_reclaimed_and_nothing_moves)
{
    node *tree = make_tree(16, 1);
    GC_ROOT(tree);
    allocate_through_cycles(1);
    const node *place = tree;
    for (int i = 0; i < 100; i++)
        make_list(MB / NODE_BYTES);
    allocate_through_cycles(2);
    REQUIRE(tree == place && is_tree(tree, 16, 1));
    REQUIRE(gc_get_stat(GC_STAT_LIVE_BYTES) < 8 * MB);
    REQUIRE(gc_get_stat(GC_STAT_HEAP_BYTES) < 48 * MB);
    require_only_cycles();
}

Test(marking, verifying_raises_no_alarm)
{
    REQUIRE(gc_set_option(GC_OPT_VERIFY, 1) == 0);
    hand_out_prizes();
    while (major_flips() < 2) {
        swap_two();
        make_garbage(4 * NODE_BYTES);
    }
    require_all_prizes();
}
