/* Sizes and alignments, from nothing to more than there is. */
#include "suite.h"

MODAL_SUITE(sizes);

static bool is_aligned(const void *pointer, size_t align)
{
    return pointer != NULL && (uintptr_t)pointer % align == 0;
}

/* Every size up to 1100, and then those close to a multiple of 4 KB. */
static size_t nth_size(size_t index)
{
    if (index <= 1100)
        return index;
    index -= 1100;
    return (index / 40 + 1) * 4 * KB - 30 + index % 40;
}

static void check_every_size(void *(*allocate)(size_t), bool zeroes)
{
    const size_t count = 1500;
    void **objects = GC_NEW_REFS(void, count);
    GC_ROOT(objects);
    for (size_t i = 0; i < count; i++) {
        void *object = allocate(nth_size(i));
        size_t usable = gc_size(object);
        REQUIRE(is_aligned(object, 16) && usable >= nth_size(i));
        REQUIRE(!zeroes || is_zeroed(object, usable));
        fill_pattern(object, usable, i);
        GC_SET(objects[i], object);
    }
    shake_heap();
    for (size_t i = 0; i < count; i++) {
        REQUIRE(is_aligned(objects[i], 16));
        REQUIRE(gc_size(objects[i]) >= nth_size(i));
        REQUIRE(has_pattern(objects[i], gc_size(objects[i]), i));
    }
}

Test(sizes, every_size_of_untyped_memory)
{
    check_every_size(gc_malloc, true);
}

Test(sizes, every_size_of_atomic_memory)
{
    check_every_size(gc_malloc_atomic, false);
}

Test(sizes, empty_objects_are_distinct_and_stay_so)
{
    void *empty[8] = {NULL};
    GC_ROOT_ARRAY(empty, 8);
    for (size_t i = 0; i < 8; i += 4) {
        empty[i] = gc_malloc(0);
        empty[i + 1] = gc_malloc_atomic(0);
        empty[i + 2] = GC_NEW_REFS(node, 0);
        empty[i + 3] = GC_NEW_ARRAY(node, 0);
    }
    shake_heap();
    for (size_t i = 0; i < 8; i++) {
        cr_assert_not_null(empty[i]);
        for (size_t j = 0; j < i; j++)
            cr_assert_neq(empty[i], empty[j]);
    }
}

Test(sizes, reused_memory_is_zeroed)
{
    for (size_t size = 24; size < 4 * MB; size *= 5) {
        for (size_t made = 0; made < 32 * MB; made += 2 * size) {
            memset(gc_malloc_atomic(size), 0xee, size);
            void *object =
                made % 3 == 0 ? gc_malloc(size) : GC_NEW_REFS(void, size / 8);
            REQUIRE(is_zeroed(object, size));
        }
    }
    cr_assert_gt(gc_get_stat(GC_STAT_FLIPS), 3);
}

Test(sizes, alignments_last_through_flips)
{
    const size_t sizes[] = {1, 40, 5000, 100000};
    void *objects[22 * COUNT_OF(sizes)] = {NULL};
    GC_ROOT_ARRAY(objects, COUNT_OF(objects));
    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        objects[i] = gc_aligned_alloc((size_t)1 << i / 4, sizes[i % 4]);
        cr_assert(is_aligned(objects[i], (size_t)1 << i / 4));
        cr_assert(is_zeroed(objects[i], sizes[i % 4]));
        fill_pattern(objects[i], sizes[i % 4], i);
    }
    shake_heap();
    for (size_t i = 0; i < COUNT_OF(objects); i++) {
        cr_assert(is_aligned(objects[i], (size_t)1 << i / 4));
        cr_assert(has_pattern(objects[i], sizes[i % 4], i));
    }
}

Test(sizes, aligned_garbage_is_reclaimed)
{
    for (size_t align = 32; align <= MB; align *= 8)
        for (size_t made = 0; made < 128 * MB; made += align + 2 * KB)
            memset(gc_aligned_alloc(align, 2 * KB), 1, 2 * KB);
    cr_assert_lt(peak_resident_bytes(), 64 * MB);
}

Test(sizes, an_alignment_is_a_power_of_two)
{
    assert_fails(gc_aligned_alloc(0, 8) == NULL, EINVAL);
    assert_fails(gc_aligned_alloc(24, 8) == NULL, EINVAL);
    assert_fails(gc_aligned_alloc(SIZE_MAX, 8) == NULL, EINVAL);
    assert_fails(gc_aligned_alloc((size_t)1 << 63, 8) == NULL, ENOMEM);
}

typedef struct {
    size_t length;
    node *items[];
} vector;
GC_TYPE(vector, items);

static void check_refused(size_t size, void *old)
{
    GC_ROOT(old);
    assert_fails(gc_malloc(size) == NULL, ENOMEM);
    assert_fails(gc_malloc_atomic(size) == NULL, ENOMEM);
    assert_fails(gc_aligned_alloc(4096, size) == NULL, ENOMEM);
    assert_fails(gc_calloc(1, size) == NULL, ENOMEM);
    assert_fails(gc_calloc(size, 16) == NULL, ENOMEM);
    assert_fails(gc_realloc(old, size) == NULL, ENOMEM);
    assert_fails(GC_NEW_ARRAY(char, size) == NULL, ENOMEM);
    assert_fails(GC_NEW_ARRAY(node, size) == NULL, ENOMEM);
    assert_fails(GC_NEW_REFS(node, size) == NULL, ENOMEM);
    assert_fails(GC_NEW_FLEX(vector, items, size) == NULL, ENOMEM);
}

Test(sizes, impossible_sizes_are_refused)
{
    const size_t short_by[] = {0, 1, 7, 8, 15, 16, 24, 4095, 4096, 65536};
    node *list = make_list(100);
    GC_ROOT(list);
    for (size_t i = 0; i < COUNT_OF(short_by); i++)
        check_refused(SIZE_MAX - short_by[i], list);
    /* Multiplied, some of these wrap round to a small size. */
    for (int bit = 48; bit < 64; bit++)
        check_refused(((size_t)1 << bit) + 1, list);
    cr_assert(is_list(list, 100));
    cr_assert(is_list(make_list(100), 100));
}

Test(sizes, an_object_may_exceed_four_gigabytes)
{
    const size_t size = 4 * GB + 4 * KB;
    char *huge = gc_malloc_atomic(size);
    GC_ROOT(huge);
    if (huge == NULL)
        cr_skip_test("the system has no room for it");
    fill_pattern(huge + size - 100, 100, 1);
    cr_assert_geq(live_bytes(), size);
    cr_assert_geq(gc_size(huge), size);
    cr_assert(has_pattern(huge + size - 100, 100, 1));
    cr_assert_lt(peak_resident_bytes(), 256 * MB);
}

Test(sizes, foreign_memory_has_no_size)
{
    static char global[32];
    cr_assert_eq(gc_size(global), 0);
    cr_assert_eq(gc_size(make_list(1)), sizeof(node));
    cr_assert_eq(gc_size(NULL), 0);
    cr_assert_eq(gc_size(global), 0);
}
