/* Memory that is no part of an object: tables, padding and untouched pages. */
#include "suite.h"

#include "support/thread.h"

MODAL_SUITE(overhead);

static const size_t limit = 16 * MB;
static size_t resident_at_start;

static void set_limit(void)
{
    cr_assert_eq(gc_set_option(GC_OPT_MAX_HEAP, limit), 0);
    resident_at_start = resident_bytes();
}

static void assert_peak_below(size_t most)
{
    size_t grown = peak_resident_bytes() - resident_at_start;
    cr_assert_lt(grown, most, "resident: %zu KB", grown / KB);
}

static void do_nothing(void *object, void *data)
{
    (void)object;
    (void)data;
}

static void churn_finalizers_and_weak_references(void)
{
    for (long i = 0; i < 600000; i++) {
        REQUIRE(gc_set_finalizer(GC_NEW(node), do_nothing, NULL) == 0);
        REQUIRE(gc_weak_new(GC_NEW(node)) != NULL);
        if (i % 1000 == 0)
            gc_run_finalizers();
    }
}

Test(overhead, tables_of_the_dead_keep_to_the_limit)
{
    set_limit();
    churn_finalizers_and_weak_references();
    assert_peak_below(limit + 2 * MB);
}

Test(overhead, tables_bring_flips_on)
{
    resident_at_start = resident_bytes();
    churn_finalizers_and_weak_references();
    assert_peak_below(24 * MB);
}

Test(overhead, tables_of_the_living_keep_to_the_limit)
{
    node *list = NULL;
    GC_ROOT(list);
    set_limit();
    long length = 0;
    for (node *made; (made = GC_NEW(node)) != NULL; length++) {
        made->right = list;
        list = made;
        REQUIRE(gc_set_finalizer(list, do_nothing, NULL) == 0);
    }
    cr_assert_gt(length, 100000);
    assert_peak_below(limit + 2 * MB);
}

Test(overhead, cancelled_finalizers_take_no_room)
{
    node *pair = make_list(2);
    GC_ROOT(pair);
    resident_at_start = resident_bytes();
    for (long i = 0; i < 1000000; i++)
        REQUIRE(gc_set_finalizer(i % 2 ? pair : pair->right,
                                 i % 4 < 2 ? do_nothing : NULL, NULL) == 0);
    assert_peak_below(4 * MB);
}

Test(overhead, roots_are_refused_once_they_fill_the_limit)
{
    set_limit();
    uintptr_t start = 8;
    while (gc_exclude_range((void *)start, 0) == 0)
        REQUIRE((start += 8) < limit);
    cr_assert_eq(errno, ENOMEM);
    while ((start -= 8) != 0)
        REQUIRE(gc_remove_range((void *)start) == 0);
    cr_assert_not_null(gc_malloc(limit / 2));
}

static void churn_aligned(size_t align)
{
    const size_t count = 8 * MB / align;
    void **ring = GC_NEW_REFS(void, count);
    GC_ROOT(ring);
    for (size_t i = 0; i < 30 * count; i++)
        GC_SET(ring[i % count], memset(gc_aligned_alloc(align, 64), 1, 64));
    assert_peak_below(96 * MB);
}

Test(overhead, padding_brings_flips_on)
{
    for (size_t align = KB; align <= 16 * KB; align *= 4)
        churn_aligned(align);
}

/* The later ones reuse the memory of the earlier. */
Test(overhead, a_large_object_takes_only_the_pages_that_are_touched)
{
    char *tables[4] = {NULL};
    GC_ROOT_ARRAY(tables, 4);
    resident_at_start = resident_bytes();
    for (size_t i = 0; i < 12; i++) {
        char *table = tables[i % 4] = gc_malloc(16 * MB);
        for (size_t at = 0; at < 16 * MB; at += MB)
            REQUIRE(table[at]++ == 0);
    }
    assert_peak_below(12 * MB);
}

Test(overhead, a_few_pinned_objects_do_not_hold_the_whole_heap)
{
    enum { PINS = 200 };
    void **pins = gc_malloc(PINS * sizeof *pins);
    node **lists = NULL;
    GC_ROOT(pins, lists);
    set_limit();
    lists = GC_NEW_REFS(node, PINS);
    for (size_t i = 0; i < PINS; i++) {
        GC_SET(lists[i], make_list(60 * KB / NODE_BYTES));
        GC_SET(pins[i], make_list(1));
    }
    for (size_t i = 0; i < PINS; i++)
        GC_SET(lists[i], NULL);
    scrub_stack();
    cr_assert_not_null(gc_malloc_atomic(limit / 2));
    for (size_t i = 0; i < PINS; i++)
        cr_assert(is_list(pins[i], 1));
}

static pthread_key_t key;

/* It asks to be called again, so that it comes after the library's. */
static void build_at_exit(void *rounds)
{
    REQUIRE(is_list(make_list(20000), 20000));
    REQUIRE(pthread_setspecific(key, (char *)rounds - 1) == 0);
}

static void *exit_with_destructor(void *unused)
{
    make_list(1);
    REQUIRE(pthread_setspecific(key, (void *)3) == 0);
    return unused;
}

Test(overhead, destructors_allocate_as_cheaply_as_other_code)
{
    cr_assert_eq(pthread_key_create(&key, build_at_exit), 0);
    join(spawn(exit_with_destructor, NULL));
    cr_assert_eq(gc_get_stat(GC_STAT_FLIPS), 0);
    shake_heap();
}
