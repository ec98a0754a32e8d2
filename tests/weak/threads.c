/* Lifetimes while other threads flip at any moment. */
#include "objects.h"

#include <pthread.h>
#include <stdatomic.h>

MODAL_SUITE(threads);

enum { THREADS = 4, ROUNDS = 40000, KEPT = 64 };

static void run_threads(void *(*work)(void *))
{
    pthread_t threads[THREADS];
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    for (uintptr_t i = 0; i < THREADS; i++)
        cr_assert_eq(pthread_create(&threads[i], NULL, work, (void *)i), 0);
    for (int i = 0; i < THREADS; i++)
        cr_assert_eq(pthread_join(threads[i], NULL), 0);
    cr_assert_geq(gc_get_stat(GC_STAT_FLIPS), flips + 10);
}

static void collect_now_and_then(long round)
{
    if (round % (ROUNDS / 10) == 0)
        gc_collect();
}

static atomic_bool finalized[THREADS * ROUNDS];
static atomic_long calls;

static void note_death(void *object, void *data)
{
    const node *self = object;
    REQUIRE(is_list(self->left, 2) && is_list(data, 3));
    REQUIRE(!atomic_exchange(&finalized[self->key], true));
    calls++;
}

static void *make_and_finalize(void *index)
{
    for (long round = 0; round < ROUNDS; round++) {
        long key = (long)index * ROUNDS + round;
        node *object = make_node(make_list(2), NULL, key);
        GC_ROOT(object);
        node *data = make_list(3);
        REQUIRE(gc_set_finalizer(object, note_death, data) == 0);
        if (round % 100 == 0)
            gc_run_finalizers();
        collect_now_and_then(round);
        REQUIRE(!finalized[key]);
    }
    return NULL;
}

Test(threads, each_finalizer_runs_once_whoever_runs_it)
{
    run_threads(make_and_finalize);
    collect();
    assert_deaths(calls, THREADS * ROUNDS);
}

/* A key that comes back must be whole, and must bring its value. */
static void revisit(const gc_weak *entry)
{
    const node *key = entry == NULL ? NULL : gc_weak_get(entry);
    if (key != NULL) {
        const node *value = gc_weak_value(entry);
        REQUIRE(value != NULL && value->left == key);
        REQUIRE(is_list(key->left, 2) && (size_t)value->key == gc_hash(key));
    }
}

static void *fill_and_read(void *index)
{
    (void)index;
    gc_weak **entries = GC_NEW_REFS(gc_weak, KEPT);
    GC_ROOT(entries);
    for (long round = 0; round < ROUNDS; round++) {
        node *key = make_node(make_list(2), NULL, round);
        GC_ROOT(key);
        node *value = make_node(key, NULL, (long)gc_hash(key));
        GC_SET(entries[round % KEPT], gc_ephemeron_new(key, value));
        collect_now_and_then(round);
        REQUIRE(gc_weak_get(entries[round % KEPT]) == key);
        for (long i = 0; i < KEPT; i += 4)
            revisit(entries[(round + i) % KEPT]);
    }
    return NULL;
}

Test(threads, an_ephemeron_is_whole_or_cleared)
{
    run_threads(fill_and_read);
}

static node **shared;
static size_t seen[THREADS][ROUNDS];

static void *hash_shared(void *index)
{
    for (long round = 0; round < ROUNDS; round++) {
        seen[(long)index][round] = gc_hash(shared[round]);
        collect_now_and_then(round);
    }
    return NULL;
}

Test(threads, agree_on_a_hash_whoever_asks_first)
{
    cr_assert_eq(gc_add_root(&shared), 0);
    shared = GC_NEW_REFS(node, ROUNDS);
    for (long i = 0; i < ROUNDS; i++)
        GC_SET(shared[i], make_node(NULL, NULL, i));
    run_threads(hash_shared);
    for (long i = 0; i < THREADS * ROUNDS; i++)
        REQUIRE(seen[i / ROUNDS][i % ROUNDS] == gc_hash(shared[i % ROUNDS]));
}
