/* gc_why and gc_census. */
#include "suite.h"

#include "support/nodes.h"

#include <errno.h>

TestSuite(inspection, .timeout = 120);

static char text[8 * KB];

static void start(unsigned flags)
{
    cr_assert_eq(gc_init(flags), 0);
}

static OWN_FRAME int why(uintptr_t disguised)
{
    FILE *stream = fmemopen(text, sizeof text, "w");
    int found = gc_why(reveal(disguised), stream);
    cr_assert_eq(fclose(stream), 0);
    return found;
}

static void take_census(void)
{
    FILE *stream = fmemopen(text, sizeof text, "w");
    cr_assert_eq(gc_census(stream), 0);
    cr_assert_eq(fclose(stream), 0);
}

Test(inspection, why_shows_each_step_and_marks_the_ambiguous)
{
    start(GC_PRECISE);
    node *holder = make_list(1);
    GC_ROOT(holder);
    GC_SET(holder->right, gc_malloc(sizeof(node)));
    GC_SET(holder->right->left, make_list(1));
    cr_assert_eq(why(disguise(holder->right->left)), 1);
    expect_parts(text, "root: GC_ROOT", "node of 24 bytes\n", "offset 8 -> ",
                 "gc_malloc of 24 bytes\n", "offset 0 -> ",
                 "node of 24 bytes (ambiguous)\n");
    cr_expect_eq(occurrences(text, "\n"), 5);
    cr_expect_eq(gc_get_stat(GC_STAT_FLIPS), 0);
}

static node *volatile forgotten_cache;

static OWN_FRAME uintptr_t fill_cache(void)
{
    forgotten_cache = make_list(1000);
    const node *last = forgotten_cache;
    while (last->right != NULL)
        last = last->right;
    return disguise(last);
}

Test(inspection, why_names_a_global_and_shortens_a_long_path)
{
    uintptr_t last = fill_cache();
    scrub_stack();
    cr_assert_eq(why(last), 1);
    expect_parts(text, "(forgotten_cache)\n", "(ambiguous)\n",
                 "... 960 more steps ...");
}

Test(inspection, why_tells_a_pin_from_a_registered_root)
{
    static node *registered;
    start(GC_PRECISE);
    cr_assert_eq(gc_add_root(&registered), 0);
    registered = make_list(1);
    cr_assert_eq(why(disguise(registered)), 1);
    expect_parts(text, "root: gc_add_root", "registered");
    node *pinned = make_list(1);
    cr_assert_eq(gc_pin(pinned), 0);
    cr_assert_eq(why(disguise(pinned)), 1);
    expect_parts(text, "root: gc_pin");
}

Test(inspection, why_follows_an_ephemeron_only_while_its_key_lives)
{
    start(GC_PRECISE);
    node *key = make_list(1);
    GC_ROOT(key);
    node *value = make_list(1);
    gc_weak *entry = gc_ephemeron_new(key, value);
    GC_ROOT(entry);
    cr_assert_eq(why(disguise(value)), 1);
    expect_parts(text, "ephemeron's value");
    key = NULL;
    cr_assert_eq(why(disguise(value)), 0);
    expect_parts(text, "is unreachable");
}

Test(inspection, both_report_failure)
{
    cr_expect(gc_why(text, NULL) == -1 && errno == EINVAL);
    FILE *full = fopen("/dev/full", "w");
    cr_expect(gc_census(full) == -1 && errno == ENOSPC);
    cr_expect(gc_why(make_list(1), full) == -1 && errno == ENOSPC);
    (void)fclose(full);
}

Test(inspection, census_counts_the_living_by_type_largest_first)
{
    typedef struct {
        node *pinned;
    } undeclared;
    start(GC_PRECISE);
    node *list = make_list(1000);
    undeclared *other = NULL;
    GC_ROOT(list, other);
    other = GC_NEW(undeclared);
    other->pinned = list;
    make_garbage(10 * KB);
    take_census();
    expect_parts(text, " 1000 ", " 32000 ", " 32  node\n", " 1 ", " 16 ",
                 " 0  undeclared (untyped)\n", " 1001 ", " 32016 ",
                 " 32  total\n", " 1 ", " 16 ", " 0  of which untyped\n");
}

/* They use the bits by which a minor flip knows the old objects. */
Test(inspection, leaves_the_generations_sound)
{
    start(GC_PRECISE | GC_GENERATIONAL);
    cr_assert_eq(gc_set_option(GC_OPT_VERIFY, 1), 0);
    node *tree = make_tree(8, 1);
    GC_ROOT(tree);
    for (int i = 0; i < 3; i++) {
        hasten_flip();
        GC_SET(tree->left, make_tree(7, 2));
        take_census();
        GC_SET(tree->right, make_tree(7, 3));
        hasten_flip();
        cr_assert(is_tree(tree, 8, 1));
    }
}

#define GDB "gdb", "-nx", "-batch", "-return-child-result"

Test(inspection, both_can_be_called_from_gdb)
{
    skip_unless_it_runs(WORDS(GDB, "-ex", "run", PLAY));
    struct outcome run =
        RUN(WORDS(GDB, "-ex", "break read_from", "-ex", "run", "-ex",
                  "call (int)gc_why(*(void **)&last_of_list, 0)", "-ex",
                  "call (int)gc_census(0)", "-ex", "continue", "--args", PLAY,
                  "stop_at_a_list"),
            .environment = WORDS(PRECISE));
    if (strstr(run.err, "extended state status") != NULL)
        cr_skip_test("this gdb cannot call functions on this processor");
    cr_expect_eq(run.status, 0, "%s", run.err);
    expect_parts(run.err, "root: GC_ROOT", "offset 8", "offset 8", " 3 ",
                 "node\n");
}
