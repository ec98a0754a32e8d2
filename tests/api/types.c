/* What GC_TYPE can describe, and what happens without it. */
#include "same-name.h"
#include "suite.h"

MODAL_SUITE(types);

/* Gives each word of `*object` that `is_slot` picks a list of its own, and the
 * other words an address that a flip must leave alone.  Then flips. */
static void check_layout(void *made, size_t size, bool (*is_slot)(size_t))
{
    node **object = made;
    node *decoy = NULL;
    GC_ROOT(object, decoy);
    cr_assert(gc_size(object) >= size && is_zeroed(object, size));
    decoy = make_list(1);
    const size_t words = size / sizeof(node *);
    for (size_t i = 0; i < words; i++)
        if (is_slot(i))
            GC_SET(object[i], make_tree(1, (long)i));
    uintptr_t address = disguise(decoy);
    for (size_t i = 0; i < words; i++)
        if (!is_slot(i))
            object[i] = decoy;
    allocate_through_flips(1);
    collect();
    cr_assert(gc_get_stat(GC_STAT_PINNED_BYTES) == 0 || !mode_is_precise());
    make_garbage(MB);
    for (size_t i = 0; i < words; i++)
        REQUIRE(is_slot(i) ? is_tree(object[i], 1, (long)i)
                           : disguise(object[i]) == address);
}

static bool none(size_t word)
{
    (void)word;
    return false;
}

static bool all_but_first(size_t word)
{
    return word > 0;
}

static bool odd(size_t word)
{
    return word % 2 == 1;
}

struct plain {
    long numbers[4];
};
GC_TYPE(struct plain);

Test(types, a_tag_with_no_fields)
{
    check_layout(GC_NEW(struct plain), sizeof(struct plain), none);
    check_layout(GC_NEW_ARRAY(struct plain, 9), 9 * sizeof(struct plain), none);
}

typedef struct {
    long number;
    node *pointer;
} entry;
GC_TYPE(entry, pointer);

typedef struct {
    entry first;
    entry more[2];
    long number;
    union {
        node *pointer;
        const char *text;
    } either;
} nested;
GC_TYPE(nested, either.pointer, first.pointer, more[0].pointer, more[1].pointer,
        either.text);

Test(types, nested_members_in_any_order_and_named_twice)
{
    check_layout(GC_NEW(nested), sizeof(nested), odd);
}

typedef struct {
    long number;
    node *row[3];
    node *grid[2][4];
} table;
GC_TYPE(table, row, grid);

Test(types, arrays_of_pointers)
{
    check_layout(GC_NEW(table), sizeof(table), all_but_first);
}

/* Types on either side of any bitmap that a header could hold. */
#define SPARSE(words)                                                          \
    typedef struct {                                                           \
        node *first;                                                           \
        long between[(words)-2];                                               \
        node *last;                                                            \
    } sparse_##words;                                                          \
    GC_TYPE(sparse_##words, first, last);                                      \
    static bool ends_of_##words(size_t word)                                   \
    {                                                                          \
        return word % (words) == 0 || word % (words) == (words)-1;             \
    }                                                                          \
    Test(types, pointers_at_the_ends_of_##words##_words)                       \
    {                                                                          \
        const size_t size = sizeof(sparse_##words);                            \
        check_layout(GC_NEW(sparse_##words), size, ends_of_##words);           \
        check_layout(GC_NEW_ARRAY(sparse_##words, 3), 3 * size,                \
                     ends_of_##words);                                         \
    }
SPARSE(16)
SPARSE(17)
SPARSE(33)
SPARSE(65)
SPARSE(129)
SPARSE(5000)

typedef struct {
    long length;
    node *items[];
} vector;
GC_TYPE(vector, items);

typedef struct {
    long length;
    node *next;
    entry items[];
} map;
GC_TYPE(map, next, items[0].pointer);

typedef struct {
    long length;
    node *next;
    long digits[];
} bignum;
GC_TYPE(bignum, next);

static bool second(size_t word)
{
    return word == 1;
}

static const size_t lengths[] = {0, 1, 2, 15, 64, 127, 2047, 4096, 20000};

Test(types, arrays_of_structs)
{
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        check_layout(GC_NEW_ARRAY(entry, lengths[i]),
                     lengths[i] * sizeof(entry), odd);
}

Test(types, flexible_arrays_of_pointers)
{
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        check_layout(GC_NEW_FLEX(vector, items, lengths[i]),
                     sizeof(vector) + lengths[i] * sizeof(node *),
                     all_but_first);
    check_layout(GC_NEW(vector), sizeof(vector), none);
}

Test(types, flexible_arrays_of_structs)
{
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        check_layout(GC_NEW_FLEX(map, items, lengths[i]),
                     sizeof(map) + lengths[i] * sizeof(entry), odd);
}

Test(types, flexible_arrays_that_are_not_named)
{
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        check_layout(GC_NEW_FLEX(bignum, digits, lengths[i]),
                     sizeof(bignum) + lengths[i] * sizeof(long), second);
}

typedef struct __attribute__((packed)) {
    node *list;
    char length;
} squeezed;
GC_TYPE(squeezed, list);

static void check_squeezed(void *made, size_t count)
{
    squeezed *all = made;
    GC_ROOT(all);
    collect();
    for (size_t i = 0; i < count; i += count / 400 * 2 + 1) {
        char length = (char)(1 + i % 5);
        GC_SET(all[i], ((squeezed){make_list(length), length}));
    }
    shake_heap();
    for (size_t i = 0; i < count; i++)
        REQUIRE(is_list(all[i].list, all[i].length));
}

Test(types, arrays_of_packed_structs)
{
    check_squeezed(GC_NEW_ARRAY(squeezed, 11), 11);
    check_squeezed(GC_NEW_ARRAY(squeezed, 20000), 20000);
    check_squeezed(gc_realloc(GC_NEW(squeezed), 11 * sizeof(squeezed)), 11);
}

/* No file could hold so many, so this does what GC_NEW_REFS compiles to. */
Test(types, more_than_a_header_can_number)
{
    node **chain = NULL;
    GC_ROOT(chain);
    for (long i = 0; i < 70000; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "type_%ld", i);
        struct gc_site_ site = {.name = name, .form = GC_REFS_};
        node **link = gc_new_(&site, 8, 8, 2 * sizeof *link);
        link[0] = (node *)chain;
        chain = link;
        GC_SET(chain[1], make_node(NULL, NULL, i));
    }
    shake_heap();
    for (long i = 70000; i-- > 0; chain = (node **)chain[0])
        REQUIRE(chain[1]->key == i);
}

/* In same-name.c a `record` has these two the other way round. */
typedef struct {
    long number;
    node *pointer;
} record;
GC_TYPE(record, pointer);

static bool first(size_t word)
{
    return word == 0;
}

Test(types, two_files_give_one_name_to_different_types)
{
    check_layout(GC_NEW(record), sizeof(record), second);
    check_layout(make_other_record(), sizeof(record), first);
    check_layout(GC_NEW(record), sizeof(record), second);
}

static void check_untyped(void *made)
{
    node **object = made;
    GC_ROOT(object);
    GC_SET(object[0], make_list(5));
    uintptr_t before = disguise(object[0]);
    shake_heap();
    cr_assert_eq(disguise(object[0]), before);
    cr_assert(is_list(object[0], 5));
}

Test(types, a_type_with_no_declaration_in_this_file_is_untyped)
{
    typedef struct {
        node *items[2];
    } undeclared;
    check_untyped(GC_NEW(undeclared));
    check_untyped(GC_NEW(struct node));
    check_untyped(GC_NEW_ARRAY(node *, 3));
    check_untyped(make_undeclared_entry());
}
