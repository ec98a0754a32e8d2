/* Running into MAX_HEAP, and out of it again. */
#include "suite.h"

#include "support/random.h"

#include <setjmp.h>

static const size_t limit = 32 * MB;
static size_t resident_at_start;

static void start_with_limit(void)
{
    start_in_mode();
    REQUIRE(gc_set_option(GC_OPT_MAX_HEAP, limit) == 0);
    resident_at_start = resident_bytes();
}

TestSuite(limits, .init = start_with_limit, .timeout = 120);

typedef struct piece {
    struct piece *next;
    size_t size;
    unsigned char bytes[];
} piece;
GC_TYPE(piece, next);

static piece *chain;

static piece *make_piece(size_t size, bool typed)
{
    piece *made = typed ? GC_NEW_FLEX(piece, bytes, size - sizeof(piece))
                        : gc_malloc(size);
    if (made != NULL) {
        made->next = chain;
        made->size = size;
        memset(made->bytes, 0xc5, size - sizeof(piece));
    }
    return made;
}

/* The bytes in the chain, headers included, having checked them. */
static size_t chain_bytes(void)
{
    size_t total = 0;
    for (const piece *at = chain; at != NULL; at = at->next) {
        REQUIRE(at->bytes[0] == 0xc5);
        REQUIRE(at->bytes[at->size - sizeof(piece) - 1] == 0xc5);
        total += at->size + 8;
    }
    return total;
}

/* Every other piece is garbage, so that flips have gaps to deal with. */
static void fill_heap(size_t size, bool typed)
{
    size_t expected = chain_bytes();
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    errno = 0;
    for (piece *made; (made = make_piece(size, typed)) != NULL;) {
        chain = made;
        expected += size + 8;
        REQUIRE(expected <= limit);
        if (make_piece(size, typed) == NULL)
            break;
    }
    cr_assert_eq(errno, ENOMEM);
    cr_assert_eq(chain_bytes(), expected);
    cr_assert_geq(expected, limit / 10 * 8, "%zu-byte pieces fill %zu%%", size,
                  expected * 100 / limit);
    cr_assert_lt(gc_get_stat(GC_STAT_FLIPS) - flips, 200, "it thrashed");
    cr_assert_leq(gc_get_stat(GC_STAT_HEAP_BYTES), limit);
    size_t grown = peak_resident_bytes() - resident_at_start;
    cr_assert_leq(grown, limit + 2 * MB, "resident: %zu KB", grown / KB);
}

static OWN_FRAME void keep_one_in(size_t period)
{
    for (piece *kept = chain; kept != NULL; kept = kept->next)
        for (size_t i = 1; i < period && kept->next != NULL; i++) {
            piece *dropped = kept->next;
            GC_SET(kept->next, dropped->next);
            GC_SET(dropped->next, NULL);
        }
}

static void check_fills_twice(size_t size, bool typed)
{
    GC_ROOT(chain);
    fill_heap(size, typed);
    keep_one_in(SIZE_MAX);
    scrub_stack();
    fill_heap(size, typed);
}

#define FILLS(size)                                                            \
    Test(limits, typed_objects_of_##size##_bytes_fill_it)                      \
    {                                                                          \
        check_fills_twice(size, true);                                         \
    }                                                                          \
    Test(limits, untyped_objects_of_##size##_bytes_fill_it)                    \
    {                                                                          \
        check_fills_twice(size, false);                                        \
    }
FILLS(40)
FILLS(1000)
FILLS(11000)
FILLS(17000)
FILLS(33000)
FILLS(1000000)

/* Each size finds the heap strewn with survivors of the one before.  They are
 * arrays, which move only under GC_PRECISE. */
Test(limits, the_mix_of_sizes_may_change)
{
    const size_t sizes[] = {40, 100000, 3000, 1000000, 24, 20000};
    only_when_precise();
    GC_ROOT(chain);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        fill_heap(sizes[i], true);
        keep_one_in(16);
        scrub_stack();
    }
}

Test(limits, a_nearly_full_heap_goes_on_working)
{
    const long length = (long)(limit / 4 * 3 / NODE_BYTES);
    node *list = make_list(length);
    GC_ROOT(list);
    make_garbage(2 * limit);
    collect();
    cr_assert(is_list(list, length));
    cr_assert_leq(peak_resident_bytes() - resident_at_start, limit + 2 * MB);
}

Test(limits, one_object_may_take_most_of_it_but_no_more)
{
    make_garbage(limit);
    assert_fails(gc_malloc(limit + 1) == NULL, ENOMEM);
    cr_assert_not_null(gc_malloc(limit / 10 * 8));
}

Test(limits, a_limit_below_live_data_loses_nothing)
{
    node *list = make_list(8 * MB / NODE_BYTES);
    GC_ROOT(list);
    cr_assert_eq(gc_set_option(GC_OPT_MAX_HEAP, 2 * MB), 0);
    collect();
    assert_fails(gc_malloc(MB) == NULL, ENOMEM);
    cr_assert(is_list(list, 8 * MB / NODE_BYTES));
    cr_assert_eq(gc_set_option(GC_OPT_MAX_HEAP, 0), 0);
    cr_assert_not_null(gc_malloc(2 * limit));
}

static size_t size_asked;
static int calls;
static jmp_buf escape;

static int give_up(size_t size)
{
    size_asked = size;
    calls++;
    return 0;
}

static int raise_limit(size_t size)
{
    (void)size;
    calls++;
    size_t raised = 2 * gc_get_option(GC_OPT_MAX_HEAP);
    return gc_set_option(GC_OPT_MAX_HEAP, raised) == 0;
}

static int flip_and_raise_limit(size_t size)
{
    shake_heap();
    return raise_limit(size);
}

static int jump_out(size_t size)
{
    (void)size;
    longjmp(escape, 1);
}

Test(limits, the_handler_hears_of_a_failure)
{
    cr_assert_null(gc_on_exhausted(give_up));
    assert_fails(gc_malloc(limit + 5) == NULL, ENOMEM);
    cr_assert(calls == 1 && size_asked == limit + 5);
    cr_assert_eq(gc_on_exhausted(NULL), give_up);
    assert_fails(gc_malloc(limit + 5) == NULL, ENOMEM);
    cr_assert_eq(calls, 1);
}

Test(limits, the_handler_may_raise_the_limit_and_retry)
{
    gc_on_exhausted(raise_limit);
    char *grown = gc_realloc(gc_strdup("contents"), 3 * limit);
    cr_assert_str_eq(grown, "contents");
    cr_assert_eq(calls, 2);
}

Test(limits, the_handler_may_flip_under_the_arguments_of_its_call)
{
    gc_on_exhausted(flip_and_raise_limit);
    node *grown = gc_realloc(make_list(100), limit);
    cr_assert(calls == 1 && is_list(grown, 100));
}

Test(limits, the_handler_may_longjmp)
{
    node *volatile list = make_list(100);
    GC_ROOT(list);
    gc_frame *top = gc_frame_top();
    gc_on_exhausted(jump_out);
    if (setjmp(escape) == 0) {
        gc_realloc(list, 2 * limit);
        cr_assert_fail("the handler was not called");
    }
    gc_frame_unwind(top);
    shake_heap();
    cr_assert(is_list(list, 100));
}

/* Survivors pile up in whichever gaps are used, until only slivers are left. */
Test(limits, a_nursery_in_gaps_does_not_wear_the_same_blocks_out)
{
    enum { ENTRIES = 100000, SHORT_LIVED = 16 };
    cr_assert_eq(gc_set_option(GC_OPT_MAX_HEAP, 11 * MB), 0);
    cr_assert_eq(gc_set_option(GC_OPT_MIN_HEAP, 11 * MB), 0);
    char **table = GC_NEW_REFS(char, ENTRIES);
    GC_ROOT(table);
    struct rng rng = {1};
    for (size_t i = 0; i < 3 * ENTRIES; i++) {
        for (int j = 0; j < SHORT_LIVED && i >= ENTRIES; j++)
            REQUIRE(gc_malloc_atomic(8 + random_below(&rng, 80)) != NULL);
        size_t entry = i < ENTRIES ? i : random_below(&rng, ENTRIES);
        GC_SET(table[entry], gc_malloc_atomic(8 + random_below(&rng, 80)));
        REQUIRE(table[entry] != NULL);
    }
    cr_assert_lt(gc_get_stat(GC_STAT_FLIPS), 300);
}
