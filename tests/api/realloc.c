/* gc_realloc keeps the contents and the kind; gc_strdup and gc_free. */
#include "suite.h"

MODAL_SUITE(resizing);

typedef struct {
    node *first;
    node *rest[];
} vector;
GC_TYPE(vector, first, rest);

/* Grows an object of `count` slots through small, medium and large sizes. */
static node **grow_and_fill(void *made, long count)
{
    node **slots = made;
    GC_ROOT(slots);
    for (long filled = 0; count < 20000; count *= 3) {
        slots = gc_realloc(slots, count * sizeof(node *));
        cr_assert_geq(gc_size(slots), count * sizeof(node *));
        cr_assert(is_zeroed(slots + filled, (count - filled) * sizeof(node *)));
        for (; filled < count; filled++)
            GC_SET(slots[filled], make_tree(1, filled));
        collect();
        make_garbage(MB);
        for (long i = 0; i < count; i++)
            REQUIRE(is_tree(slots[i], 1, i));
    }
    return slots;
}

static void assert_exact(node **slots)
{
    GC_ROOT(slots);
    collect();
    cr_assert_lt(gc_get_stat(GC_STAT_PINNED_BYTES),
                 3000 * NODE_BYTES + gc_size(slots));
    slots = gc_realloc(slots, 2 * sizeof(node *));
    shake_heap();
    cr_assert(is_tree(slots[0], 1, 0) && is_tree(slots[1], 1, 1));
}

Test(resizing, exact_slots_stay_exact)
{
    assert_exact(grow_and_fill(GC_NEW_REFS(node, 1), 1));
}

Test(resizing, a_flexible_array_grows)
{
    assert_exact(grow_and_fill(GC_NEW_FLEX(vector, rest, 1), 2));
}

Test(resizing, untyped_memory_stays_untyped)
{
    node **slots = grow_and_fill(gc_realloc(NULL, sizeof(node *)), 1);
    GC_ROOT(slots);
    collect();
    cr_assert_geq(gc_get_stat(GC_STAT_PINNED_BYTES), 19683 * NODE_BYTES);
}

static void check_array_of_nodes(node *array)
{
    GC_ROOT(array);
    for (long count = 1; count < 5000; count *= 4) {
        array = gc_realloc(array, count * sizeof(node));
        for (long i = count / 4; i < count; i++) {
            GC_SET(array[i].right, make_tree(1, i));
            array[i].key = i;
        }
        collect();
        make_garbage(MB);
        for (long i = 0; i < count; i++)
            REQUIRE(array[i].key == i && is_tree(array[i].right, 1, i));
    }
}

Test(resizing, an_array_of_structs_grows)
{
    check_array_of_nodes(GC_NEW_ARRAY(node, 1));
}

Test(resizing, one_struct_grows_into_an_array)
{
    check_array_of_nodes(GC_NEW(node));
}

typedef struct {
    node *value;
    unsigned char name[];
} symbol;
GC_TYPE(symbol, value);

Test(resizing, bytes_that_are_added_to_one_struct_are_not_rewritten)
{
    symbol *made = gc_realloc(GC_NEW(symbol), sizeof *made + 64);
    GC_ROOT(made);
    GC_SET(made->value, make_list(3));
    uintptr_t address = disguise(made->value);
    memcpy(made->name, &made->value, sizeof(node *));
    shake_heap();
    cr_assert_eq(disguise(*(void **)made->name), address);
    cr_assert(is_list(made->value, 3));
}

typedef struct {
    long count;
    node *items[1];
} old_fashioned;
GC_TYPE(old_fashioned, items);

typedef struct {
    node *slot;
} box;

static void trace_box(box *self, gc_visitor *visitor)
{
    gc_visit(visitor, &self->slot);
}
GC_TYPE_TRACED(box, trace_box);

static void check_added_slots(void *made, long first)
{
    node **slots = gc_realloc(made, 50 * sizeof(node *));
    GC_ROOT(slots);
    collect();
    for (long i = first; i < 50; i++)
        GC_SET(slots[i], make_list(i));
    shake_heap();
    for (long i = first; i < 50; i++)
        cr_assert(is_list(slots[i], i));
}

Test(resizing, pointers_that_are_added_to_one_struct_are_seen)
{
    check_added_slots(GC_NEW(old_fashioned), 1);
    check_added_slots(GC_NEW(box), 0);
}

Test(resizing, a_large_object_changes_size_in_place_when_verified)
{
    const size_t sizes[] = {101 * KB + 1, 110 * KB, 102 * KB + 3, 120 * KB};
    cr_assert_eq(gc_set_option(GC_OPT_VERIFY, 1), 0);
    char *bytes = gc_realloc(gc_malloc(100 * KB), 105 * KB);
    GC_ROOT(bytes);
    const uintptr_t address = disguise(bytes);
    for (size_t i = 0, had = 0; i < COUNT_OF(sizes); had = sizes[i++]) {
        bytes = gc_realloc(bytes, sizes[i]);
        cr_assert_eq(disguise(bytes), address);
        cr_assert(had > sizes[i] || is_zeroed(bytes + had, sizes[i] - had));
        fill_pattern(bytes, sizes[i], i);
        collect();
        cr_assert(has_pattern(bytes, sizes[i], i));
    }
}

Test(resizing, atomic_memory_stays_atomic)
{
    uintptr_t *words = gc_malloc_atomic(3);
    GC_ROOT(words);
    for (size_t size = 3; size < MB; size *= 3) {
        fill_pattern(words, size, size);
        words = gc_realloc(words, 3 * size);
        cr_assert(has_pattern(words, size, size));
    }
    for (size_t i = 0; i < 1000; i++) {
        node *list = make_list(1000);
        words[i] = (uintptr_t)list;
    }
    cr_assert_lt(live_bytes(), 4 * MB);
}

Test(resizing, small_steps_allocate_a_few_times_the_final_size)
{
    unsigned char *bytes = NULL;
    GC_ROOT(bytes);
    for (size_t size = 1; size <= MB; size++) {
        bytes = gc_realloc(bytes, size);
        REQUIRE(bytes[size - 1] == 0);
        bytes[size - 1] = 1;
    }
    cr_assert_null(memchr(bytes, 0, MB));
    cr_assert_lt(gc_get_stat(GC_STAT_ALLOCATED_BYTES), 10 * MB);
}

Test(resizing, what_was_cut_off_comes_back_zeroed)
{
    for (size_t size = 100; size < 4 * MB; size *= 3) {
        size_t kept = size - size / 8 - 3;
        unsigned char *bytes = memset(gc_malloc(size), 1, size);
        bytes = gc_realloc(gc_realloc(bytes, kept), size);
        cr_assert_null(memchr(bytes, 0, kept));
        cr_assert_null(memchr(bytes + kept, 1, size - kept));
    }
}

Test(resizing, the_old_object_stays_valid)
{
    char *old = gc_strdup("still here");
    GC_ROOT(old);
    char *grown = gc_realloc(old, 5000);
    GC_ROOT(grown);
    cr_assert_not_null(gc_realloc(old, 0));
    shake_heap();
    cr_assert_str_eq(old, "still here");
    cr_assert_str_eq(grown, "still here");
}

Test(resizing, calls_protect_their_own_arguments)
{
    cr_assert_eq(gc_set_option(GC_OPT_STRESS, 1), 0);
    char *text = gc_strdup("a string that no root refers to");
    for (size_t i = 1; i <= 20; i++)
        text = gc_strdup(gc_realloc(gc_strdup(text), 100 * i));
    cr_assert_str_eq(gc_strdup(text + 9), "that no root refers to");
    cr_assert_geq(gc_get_stat(GC_STAT_FLIPS), 60);
}

Test(resizing, gc_free_is_harmless)
{
    node *list = make_list(10);
    GC_ROOT(list);
    gc_free(NULL);
    gc_free(list);
    gc_free(list);
    shake_heap();
    cr_assert(is_list(list, 10));
}
