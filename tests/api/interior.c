/* Pointers into objects: cursors, and fields that are GC_AMBIGUOUS. */
#include "suite.h"

MODAL_SUITE(interior);

static const char sentence[] = "thirty-one letters and one NUL.";

typedef struct {
    node *tree;
    const char *cursor;
} reader;
GC_TYPE(reader, tree, cursor);

/* Its cursors are beyond the reach of a header's map. */
typedef struct {
    node *trees[20];
    unsigned char *cursor;
    char *rest[];
} wide_reader;
GC_TYPE(wide_reader, trees, cursor, rest);

typedef struct {
    char *cursor;
} traced_reader;

static void trace_reader(traced_reader *self, gc_visitor *visitor)
{
    gc_visit(visitor, &self->cursor);
}
GC_TYPE_TRACED(traced_reader, trace_reader);

/* A cursor is all that keeps its string.  The last points just past it. */
static void check_cursors(void *(*make)(void), size_t word)
{
    void *holders[sizeof sentence + 1] = {NULL};
    GC_ROOT_ARRAY(holders, COUNT_OF(holders));
    for (size_t at = 0; at < COUNT_OF(holders); at++)
        holders[at] = make();
    collect();
    for (size_t at = 0; at < COUNT_OF(holders); at++)
        GC_SET(((char **)holders[at])[word], gc_strdup(sentence) + at);
    shake_heap();
    for (size_t at = 0; at < COUNT_OF(holders); at++)
        cr_assert_str_eq(((char **)holders[at])[word] - at, sentence);
}

#define CURSORS(name, made, word)                                              \
    static void *make_##name(void)                                             \
    {                                                                          \
        return made;                                                           \
    }                                                                          \
    Test(interior, a_cursor_in_##name)                                         \
    {                                                                          \
        check_cursors(make_##name, word);                                      \
    }                                                                          \
    Test(interior, a_cursor_in_##name##_beside_untyped_memory)                 \
    {                                                                          \
        cr_assert_not_null(gc_malloc(1));                                      \
        check_cursors(make_##name, word);                                      \
    }
CURSORS(a_struct, GC_NEW(reader), 1)
CURSORS(an_array, GC_NEW_ARRAY(reader, 3), 5)
CURSORS(a_wide_struct, GC_NEW(wide_reader), 20)
CURSORS(a_flexible_array, GC_NEW_FLEX(wide_reader, rest, 2), 22)
CURSORS(references, GC_NEW_REFS(const char, 3), 2)
CURSORS(a_traced_struct, GC_NEW(traced_reader), 0)

GC_TYPE(char);

Test(interior, roots_follow_their_string)
{
    char *text =
        memcpy(GC_NEW_ARRAY(char, sizeof sentence), sentence, sizeof sentence);
    const char *ends[2] = {text + 8, text + sizeof sentence};
    unsigned char *odd = (unsigned char *)text + 3;
    GC_ROOT(odd);
    GC_ROOT_ARRAY(ends, 2);
    uintptr_t before = disguise(odd);
    collect();
    cr_assert(disguise(odd) != before || !mode_is_precise());
    shake_heap();
    cr_assert_str_eq((char *)odd - 3, sentence);
    cr_assert(ends[0] == (char *)odd + 5 && ends[1] == ends[0] + 24);
}

Test(interior, a_cursor_keeps_a_large_object_and_a_typed_one)
{
    reader *from = GC_NEW_ARRAY(reader, 2);
    GC_ROOT(from);
    GC_SET(from[0].cursor, (char *)memset(gc_malloc_atomic(MB), 7, MB) + MB);
    GC_SET(from[1].cursor, (char *)make_list(9) + 17);
    shake_heap();
    cr_assert(from[0].cursor[-1] == 7 &&
              is_list((const node *)(from[1].cursor - 17), 9));
    cr_assert_gt(live_bytes(), MB);
}

typedef struct {
    node *exact;
    union {
        long *key;
        uintptr_t bits[2];
    } any;
    uintptr_t rest[];
} mixture;
GC_TYPE(mixture, exact, GC_AMBIGUOUS(any), GC_AMBIGUOUS(rest));

Test(interior, ambiguous_fields_pin_and_the_others_stay_exact)
{
    mixture *mix = GC_NEW_FLEX(mixture, rest, 3);
    GC_ROOT(mix);
    collect();
    GC_SET(mix->exact, make_list(2));
    GC_SET(mix->any.key, &make_list(3)->key);
    GC_SET(mix->any.bits[1], (uintptr_t)make_list(4) | 1);
    GC_SET(mix->rest[2], (uintptr_t)make_list(5));
    allocate_through_flips(2);
    uintptr_t exact = disguise(mix->exact);
    uintptr_t ambiguous = disguise(mix->any.key);
    collect();
    cr_assert(disguise(mix->exact) != exact || !mode_is_precise());
    shake_heap();
    cr_assert_eq(disguise(mix->any.key), ambiguous);
    cr_assert(is_list(mix->exact, 2) && is_list((node *)(mix->any.key - 2), 3));
    cr_assert(is_list((node *)(mix->any.bits[1] - 1), 4) &&
              is_list((node *)mix->rest[2], 5));
}

typedef struct {
    node *trees[20];
    union {
        node *tree;
        char *cursor;
    } either;
} overlaid;
GC_TYPE(overlaid, either.tree, either.cursor);

static void *make_overlaid(void)
{
    return GC_NEW(overlaid);
}

Test(interior, a_slot_that_is_listed_both_ways_is_a_cursor)
{
    check_cursors(make_overlaid, 20);
}
