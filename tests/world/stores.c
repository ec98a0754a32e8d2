/* Threads that spend all their time in the inline code, so that flips stop
 * them at each of its instructions. */
#include "work.h"

#include "support/random.h"

#include <stdlib.h>
#include <string.h>

enum { FLIPS = 100 };

static void run_during_flips(void *(*run)(void *))
{
    start_flipping();
    run_on_threads(run, 2);
    stop_flipping(FLIPS);
    REQUIRE(!mode_is_generational() || gc_get_stat(GC_STAT_MINOR_FLIPS) > 0);
}

/* The holders grow old.  Each has the only pointer to a young node, and lies
 * on a page of its own, so that no other store stands in for a lost one. */
static void *store_and_swap(void *unused)
{
    enum { HOLDERS = 256, APART = 4 * KB / sizeof(node) + 1 };
    node *holders = GC_NEW_ARRAY(node, HOLDERS * APART);
    GC_ROOT(holders);
    struct rng rng = {1};
    for (long i = 0; i < HOLDERS; i++)
        GC_SET(holders[i * APART].left, make_node(NULL, NULL, 0));
    for (long key = 1; key % 1024 != 0 || !has_flipped(FLIPS); key++) {
        node *one = &holders[random_below(&rng, HOLDERS) * APART];
        node *other = &holders[random_below(&rng, HOLDERS) * APART];
        REQUIRE(one->left->key == one->key && other->left->key == other->key);
        GC_SET(one->left, other->left);
        one->key = other->key;
        GC_SET(other->left, make_node(NULL, NULL, key));
        other->key = key;
    }
    return unused;
}

void stopped_in_any_store(void)
{
    run_during_flips(store_and_swap);
}

static OWN_FRAME node *pass_through_frames(node *list, int depth)
{
    node *rest[2] = {list->right, list};
    GC_ROOT(list);
    GC_ROOT_ARRAY(rest, 2);
    if (depth > 0)
        REQUIRE(pass_through_frames(rest[0], depth - 1) == list->right);
    return rest[1];
}

static void *push_and_pop(void *unused)
{
    while (!has_flipped(FLIPS))
        for (int i = 0; i < 100; i++)
            REQUIRE(is_list(pass_through_frames(make_list(8), 7), 8));
    return unused;
}

void stopped_in_any_push(void)
{
    run_during_flips(push_and_pop);
}

/* Such an alignment is left to the library, which takes no lock for it either.
 * An object that was given out twice would have the later stamp. */
static void *allocate_aligned(void *unused)
{
    enum { KEPT = 16 };
    long *kept[KEPT] = {NULL};
    GC_ROOT_ARRAY(kept, KEPT);
    for (long stamp = 1; stamp % 1024 != 0 || !has_flipped(3 * FLIPS);
         stamp++) {
        long **oldest = &kept[stamp % KEPT];
        REQUIRE(stamp <= KEPT || **oldest == stamp - KEPT);
        *oldest = gc_aligned_alloc(32, sizeof stamp);
        REQUIRE(*oldest != NULL && **oldest == 0);
        **oldest = stamp;
    }
    return unused;
}

void stopped_in_any_allocation(void)
{
    run_during_flips(allocate_aligned);
}

enum { SHELF = 3000, BATCH = 700 };

static _Thread_local node **volatile shelf;

static OWN_FRAME void restock(long first, long key)
{
    node **batch = GC_NEW_REFS(node, 1);
    GC_ROOT(batch);
    for (long i = 0; i < BATCH; i++) {
        batch = gc_realloc(batch, (size_t)(i + 1) * sizeof *batch);
        GC_SET(batch[i], make_node(NULL, NULL, key + i));
    }
    gc_copy(shelf + first, batch, BATCH * sizeof *batch);
}

static void *copy_in_bulk(void *unused)
{
    struct rng rng = {1};
    REQUIRE(gc_add_root((void *)&shelf) == 0);
    shelf = GC_NEW_REFS(node, SHELF);
    for (long key = 0; !has_flipped(FLIPS); key++) {
        long at = (long)random_below(&rng, SHELF - BATCH);
        restock(at, key);
        for (int move = 0; move < 50; move++) {
            long to = (long)random_below(&rng, SHELF - BATCH);
            gc_copy(shelf + to, shelf + at, BATCH * sizeof(node *));
            at = to;
        }
        make_garbage(16 * KB);
        for (long i = 0; i < BATCH; i++)
            REQUIRE(shelf[at + i]->key == key + i);
    }
    REQUIRE(gc_remove_root((void *)&shelf) == 0);
    return unused;
}

void stopped_in_any_bulk_copy(void)
{
    run_during_flips(copy_in_bulk);
}

typedef struct {
    long *values;
    const char *cursor;
} series;
GC_TYPE(series, values, cursor);

enum { YEARS = 200 };

/* What an optimiser makes of values[year - first]. */
static OWN_FRAME uintptr_t bias(const series *of, long first)
{
    return (uintptr_t)of->values - (uintptr_t)first * sizeof(long);
}

static OWN_FRAME series *make_series(void)
{
    series *made = GC_NEW(series);
    GC_ROOT(made);
    GC_SET(made->values, gc_malloc_atomic(YEARS * sizeof(long)));
    for (long i = 0; i < YEARS; i++)
        made->values[i] = i;
    GC_SET(made->cursor, gc_strdup("a cursor in a string") + 14);
    return made;
}

static void *index_from_afar(void *unused)
{
    const long first = 1L << 30;
    series *of = NULL;
    GC_ROOT(of);
    while (!has_flipped(FLIPS)) {
        of = make_series();
        uintptr_t origin = bias(of, first);
        scrub_stack();
        for (long round = 0; round < 500; round++)
            for (volatile long year = first; year < first + YEARS; year++)
                REQUIRE(*(long *)(origin + year * sizeof(long)) ==
                        year - first);
        REQUIRE(origin == bias(of, first) && strcmp(of->cursor, "string") == 0);
    }
    return unused;
}

void stopped_with_cursors_and_derived_pointers(void)
{
    run_during_flips(index_from_afar);
}

static int by_key(const void *left, const void *right)
{
    long a = (*(node *const *)left)->key;
    long b = (*(node *const *)right)->key;
    return (a > b) - (a < b);
}

/* qsort merges by way of a buffer from libc's malloc. */
static void *shuffle_and_sort(void *unused)
{
    enum { COUNT = 4096, COPRIME = 1237 };
    node **nodes = GC_NEW_REFS(node, COUNT);
    GC_ROOT(nodes);
    while (!has_flipped(FLIPS)) {
        for (long i = 0; i < COUNT; i++)
            GC_SET(nodes[i], make_node(NULL, NULL, i * COPRIME % COUNT));
        qsort(nodes, COUNT, sizeof *nodes, by_key);
        gc_remember(nodes);
        make_garbage(MB / 4);
        for (long i = 0; i < COUNT; i++)
            REQUIRE(nodes[i]->key == i);
    }
    return unused;
}

void stopped_in_qsort(void)
{
    run_during_flips(shuffle_and_sort);
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static node *counter;

static void *trade_trees(void *unused)
{
    for (long key = 1; !has_flipped(FLIPS); key++) {
        node *given = make_tree(3, key);
        pthread_mutex_lock(&lock);
        node *taken = counter->left;
        GC_SET(counter->left, given);
        pthread_mutex_unlock(&lock);
        REQUIRE(is_tree(taken, 3, taken->key));
    }
    return unused;
}

void objects_change_hands(void)
{
    REQUIRE(gc_add_root(&counter) == 0);
    counter = make_node(make_tree(3, 1), NULL, 0);
    run_during_flips(trade_trees);
}
