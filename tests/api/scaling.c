/* Work that must not grow faster than the program's.  It is counted where that
 * can be done; elsewhere the square of the count would outlast the timeout. */
#include "suite.h"

#include "support/thread.h"

TestSuite(scaling, .init = start_in_mode, .timeout = 60);

static sem_t is_holding, may_go;

static void *hold(void *object)
{
    void *volatile copies[200000];
    for (size_t i = 0; i < COUNT_OF(copies); i++)
        copies[i] = object;
    sem_post(&is_holding);
    await_post(&may_go);
    return copies[0];
}

static pthread_t start_holder(void *object)
{
    pthread_t holder = spawn(hold, object);
    await_post(&is_holding);
    return holder;
}

static void dismiss(pthread_t holder)
{
    sem_post(&may_go);
    join(holder);
}

enum { SLOTS = 32 * MB / sizeof(node *) };

static node **make_old_array(void)
{
    if (!mode_is_generational())
        cr_skip_test("needs GC_GENERATIONAL");
    node **array =
        gc_realloc(GC_NEW_REFS(node, SLOTS - 1000), SLOTS * sizeof(node *));
    GC_ROOT(array);
    collect();
    return array;
}

/* Each flip rescans the array, so it has to be paid for by as much allocation.
 */
static void assert_rescans_are_amortised(void)
{
    uint64_t rescanned =
        gc_get_stat(GC_STAT_MINOR_FLIPS) * SLOTS * sizeof(node *);
    cr_assert_lt(rescanned, 2 * gc_get_stat(GC_STAT_ALLOCATED_BYTES),
                 "%lu minor flips", gc_get_stat(GC_STAT_MINOR_FLIPS));
}

Test(scaling, a_sleeping_thread_points_at_a_large_array)
{
    node **array = make_old_array();
    GC_ROOT(array);
    pthread_t holder = start_holder(array);
    make_garbage(256 * MB);
    dismiss(holder);
    assert_rescans_are_amortised();
}

Test(scaling, a_large_array_grows_by_one)
{
    node **array = make_old_array();
    GC_ROOT(array);
    for (long i = 0; i < 256; i++) {
        array = gc_realloc(array, (SLOTS + 1 + i) * sizeof(node *));
        GC_SET(array[SLOTS + i], make_list(i));
        make_garbage(MB);
    }
    for (long i = 0; i < 256; i++)
        REQUIRE(is_list(array[SLOTS + i], i));
    assert_rescans_are_amortised();
}

typedef struct {
    node *slot;
} box;

static void trace_box(box *self, gc_visitor *visitor)
{
    gc_visit(visitor, &self->slot);
}
GC_TYPE_TRACED(box, trace_box);

Test(scaling, a_stack_points_at_one_traced_object_many_times)
{
    box *boxes = GC_NEW_ARRAY(box, 500000);
    GC_ROOT(boxes);
    GC_SET(boxes[0].slot, make_list(5));
    pthread_t holder = start_holder(boxes);
    collect();
    dismiss(holder);
    cr_assert(is_list(boxes[0].slot, 5));
}

enum { MANY = 400000 };

/* The ranges come in no order, and adjoin. */
Test(scaling, many_ranges_are_excluded)
{
    node **cells = calloc(MANY + 1, sizeof *cells);
    cr_assert_not_null(cells);
    for (size_t i = 0; i < MANY; i++)
        REQUIRE(gc_exclude_range(&cells[i * 7919 % MANY], sizeof *cells) == 0);
    cr_assert_eq(gc_add_range(&cells[MANY], sizeof *cells), 0);
    cells[MANY] = make_list(5);
    for (size_t i = 0; i < MANY; i += 100)
        cells[i] = make_list(100);
    cr_assert_lt(live_bytes(), MB);
    for (size_t i = 0; i < MANY; i++)
        REQUIRE(gc_remove_range(&cells[i]) == 0);
    assert_fails(gc_remove_range(cells) != 0, ENOENT);
    cr_assert(is_list(cells[MANY], 5));
    free(cells);
}

Test(scaling, many_ranges_have_one_start)
{
    static long starts[2];
    for (size_t i = 0; i < MANY; i++)
        REQUIRE(gc_exclude_range(&starts[i % 2], 1) == 0);
    collect();
    for (size_t i = 0; i < MANY; i++)
        REQUIRE(gc_remove_range(&starts[i / (MANY / 2)]) == 0);
    assert_fails(gc_remove_range(&starts[0]) != 0, ENOENT);
    assert_fails(gc_remove_range(&starts[1]) != 0, ENOENT);
}

Test(scaling, many_roots_and_pins)
{
    node **cells = calloc(MANY, sizeof *cells);
    cr_assert_not_null(cells);
    for (long i = 0; i < MANY; i++) {
        REQUIRE(gc_add_root(&cells[i]) == 0);
        cells[i] = make_node(NULL, NULL, i);
        REQUIRE(i % 2 != 0 || gc_pin(cells[i]) == 0);
    }
    collect();
    for (long i = 0; i < MANY; i++) {
        REQUIRE(cells[i]->key == i && gc_remove_root(&cells[i]) == 0);
        REQUIRE(i % 2 != 0 || gc_unpin(cells[i]) == 0);
    }
    free(cells);
}
