/* Words that look like pointers: which count, and what they pin. */
#include "suite.h"

MODAL_SUITE(ambiguity);

typedef struct {
    uintptr_t before;
    node *pointer;
    uintptr_t after;
} lookalike;
GC_TYPE(lookalike, pointer);

enum { COUNT = 1000 };

Test(ambiguity, an_unlisted_field_is_not_rewritten)
{
    lookalike *holder = GC_NEW(lookalike);
    GC_ROOT(holder);
    GC_SET(holder->pointer, make_list(3));
    holder->before = holder->after = (uintptr_t)holder->pointer;
    uintptr_t address = disguise(holder->pointer);
    collect();
    cr_assert(is_list(holder->pointer, 3));
    cr_assert_eq(holder->before, (uintptr_t)reveal(address));
    cr_assert_eq(holder->after, holder->before);
    cr_assert(disguise(holder->pointer) != address || !mode_is_precise());
}

Test(ambiguity, unlisted_fields_and_atomic_memory_keep_nothing)
{
    lookalike *typed = GC_NEW_ARRAY(lookalike, COUNT);
    GC_ROOT(typed);
    uintptr_t *atomic = gc_malloc_atomic(COUNT * sizeof *atomic);
    GC_ROOT(atomic);
    for (size_t i = 0; i < COUNT; i++) {
        uintptr_t address = (uintptr_t)make_list(100);
        typed[i].before = typed[i].after = atomic[i] = address;
    }
    cr_assert_lt(live_bytes(), NODE_BYTES * COUNT * 10);
    for (size_t i = 0; i < COUNT; i++)
        REQUIRE(atomic[i] != 0 && atomic[i] == typed[i].before);
}

Test(ambiguity, tagged_integers_and_foreign_pointers_stay_in_exact_slots)
{
    static node global;
    node local;
    node *target = make_list(1);
    GC_ROOT(target);
    void *foreign = malloc(64);
    uintptr_t words[16] = {0, 1, 8, UINTPTR_MAX, UINTPTR_MAX - 7};
    words[5] = (uintptr_t)&global;
    words[6] = (uintptr_t)&local;
    words[7] = (uintptr_t)foreign;
    void **slots = GC_NEW_REFS(void, COUNT_OF(words));
    GC_ROOT(slots);
    words[8] = (uintptr_t)target | (uintptr_t)1 << 63;
    for (size_t tag = 1; tag < 8; tag++)
        words[8 + tag] = (uintptr_t)target + tag;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        slots[i] = (void *)words[i];
    shake_heap();
    cr_assert_arr_eq(slots, words, sizeof words);
    free(foreign);
}

/* The exact path to each target is short and the ambiguous one is long, so a
 * trace meets the pin long after it first met the object. */
Test(ambiguity, a_late_untyped_word_pins_what_an_exact_root_reached_first)
{
    node **exact = GC_NEW_REFS(node, COUNT);
    node *path = NULL;
    GC_ROOT(exact, path);
    for (long i = 0; i < COUNT; i++)
        GC_SET(exact[i], make_tree(1, i));
    node **untyped = gc_calloc(COUNT, sizeof(node *));
    for (size_t i = 0; i < COUNT; i += 2)
        untyped[i] = exact[i];
    path = make_node((node *)untyped, NULL, 0);
    for (int i = 0; i < 10000; i++)
        path = make_node(NULL, path, 0);

    static uintptr_t before[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        before[i] = disguise(exact[i]);
    collect();
    size_t moved = 0;
    for (size_t i = 0; i < COUNT; i++)
        moved += disguise(exact[i]) != before[i];
    cr_assert_geq(moved, mode_is_precise() ? COUNT / 2 : COUNT / 2 - 10);

    shake_heap();
    while (path->right != NULL)
        path = path->right;
    untyped = (node **)path->left;
    for (long i = 0; i < COUNT; i++) {
        REQUIRE(is_tree(exact[i], 1, i));
        REQUIRE(i % 2 != 0 || disguise(exact[i]) == before[i]);
        REQUIRE(i % 2 != 0 || untyped[i] == exact[i]);
    }
}

static void check_kept_by_word(size_t size, uintptr_t displacement)
{
    char **untyped = gc_calloc(8, sizeof *untyped);
    GC_ROOT(untyped);
    for (size_t i = 0; i < 8; i++) {
        char *object = gc_malloc_atomic(size);
        fill_pattern(object, size, i);
        GC_SET(untyped[i], (char *)((uintptr_t)object + displacement));
    }
    collect();
    cr_assert_geq(gc_get_stat(GC_STAT_LIVE_BYTES), 8 * size);
    for (size_t made = 0; made < 256 * KB + 8 * size; made += size)
        memset(gc_malloc_atomic(size), 0, size);
    for (size_t i = 0; i < 8; i++)
        REQUIRE(has_pattern((char *)((uintptr_t)untyped[i] - displacement),
                            size, i));
}

Test(ambiguity, interior_past_the_end_and_tagged_words_count)
{
    const size_t sizes[] = {1,     8,     16,    24,    100,   4088,  4096,
                            32752, 32760, 32768, 65520, 65528, 65536, MB};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        check_kept_by_word(sizes[i], sizes[i] / 2);
        check_kept_by_word(sizes[i], sizes[i]);
        check_kept_by_word(sizes[i], (uintptr_t)0xfe01 << 48);
    }
}

Test(ambiguity, a_dead_untyped_block_keeps_nothing)
{
    for (size_t i = 0; i < COUNT; i++) {
        node *list = make_list(100);
        GC_ROOT(list);
        node **untyped = gc_malloc(sizeof(node *));
        *untyped = list;
    }
    cr_assert_lt(live_bytes(), mode_is_precise() ? 1 : NODE_BYTES * 1000);
}

/* Headers, gaps, free blocks and the unused end of a run are all hit. */
Test(ambiguity, words_may_point_anywhere_in_the_heap)
{
    const size_t count = 200000;
    node *tree = make_tree(10, 1);
    GC_ROOT(tree);
    char **words = gc_calloc(count, sizeof *words);
    GC_ROOT(words);
    for (int round = 0; round < 3; round++) {
        uintptr_t near = (uintptr_t)make_tree(10, 1);
        for (size_t i = 0; i < count; i++)
            GC_SET(words[i], (char *)(near - count * 6 + i * 12));
        shake_heap();
        cr_assert(is_tree(tree, 10, 1));
    }
}

/* Every block of the heap holds a pin, so no block is ever empty. */
Test(ambiguity, the_gaps_between_pinned_objects_are_reused)
{
    const long count = 64 * MB / KB;
    node **pins = gc_calloc(count, sizeof(node *));
    GC_ROOT(pins);
    for (long i = 0; i < count; i++) {
        GC_SET(pins[i], make_node(NULL, NULL, i));
        make_garbage(4 * KB);
    }
    for (long i = 0; i < count; i++)
        REQUIRE(pins[i]->key == i);
    cr_assert_lt(peak_resident_bytes(), 64 * MB);
}
