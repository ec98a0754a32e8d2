/* FLIPGC_VERIFY names each mistake, with FLIPGC_STRESS and without. */
#include "suite.h"

TestSuite(mistakes, .timeout = 120);

#define EXACT_MODES WORDS(PRECISE, BOTH)
#define YOUNG_MODES WORDS(GENERATIONAL, BOTH)

#define CALM WORDS("FLIPGC_STRESS=0")
#define STRESSED WORDS("FLIPGC_STRESS=1")
#define EITHER WORDS("FLIPGC_STRESS=0", "FLIPGC_STRESS=1")

static void expect_report(const char *scene, const char *const *modes,
                          const char *const *stresses, const char *const *parts)
{
    FOR_EACH_WORD(mode, modes)
    {
        FOR_EACH_WORD(stress, stresses)
        {
            struct outcome run =
                RUN(WORDS(PLAY, scene),
                    .environment = WORDS("FLIPGC_VERIFY=1", *mode, *stress));
            cr_expect(
                run.status == 128 + SIGABRT && has_parts(run.err, parts) &&
                    occurrences(run.err, "flipgc: ") ==
                        occurrences(run.err, "\n"),
                "%s %s: status %d\n%s", *mode, *stress, run.status, run.err);
        }
    }
}

#define MISTAKE(scene, modes, stresses, ...)                                   \
    Test(mistakes, scene)                                                      \
    {                                                                          \
        expect_report(#scene, modes, stresses, WORDS(__VA_ARGS__));            \
    }

#define STALE(what) "stale pointer to a " what, "a root is probably missing"
#define NODE "node of 24 bytes"
#define READ "it was used at\n", "play+0x", "(read_from"
#define WRITTEN "it was used at\n", "play+0x", "(write_to"
#define FOUND "that was found at\n", "play+0x"

MISTAKE(read_moved, EXACT_MODES, EITHER, STALE(NODE), READ, "(read_moved)")
MISTAKE(write_dead, EXACT_MODES, EITHER, STALE(NODE), WRITTEN)
MISTAKE(write_dead_in_thread, EXACT_MODES, EITHER, STALE(NODE), WRITTEN)
MISTAKE(read_after_allocating, EXACT_MODES, STRESSED, STALE(NODE), READ)
MISTAKE(assign_in_the_wrong_order, WORDS(PRECISE), STRESSED, STALE(NODE),
        WRITTEN)
MISTAKE(pass_two_new_objects, EXACT_MODES, STRESSED, STALE(NODE))
MISTAKE(read_long_after, EXACT_MODES, CALM, STALE(NODE), READ)
MISTAKE(read_moved_from_a_full_block, WORDS(PRECISE), CALM, STALE(NODE), READ)
MISTAKE(read_moved_bulky, EXACT_MODES, CALM, STALE("node of 12000"), READ)
MISTAKE(read_dead_untyped, EXACT_MODES, EITHER, STALE("gc_malloc of 104"), READ)
MISTAKE(read_dead_large, EXACT_MODES, EITHER, STALE("node of 240000"), READ)
MISTAKE(read_beside_a_pin, EXACT_MODES, EITHER, STALE(NODE), READ)
MISTAKE(follow_beside_a_pin, EXACT_MODES, EITHER, STALE(NODE), READ)
MISTAKE(read_hidden, ALL_MODES, CALM, STALE(NODE), READ)
MISTAKE(read_under_own_handler, EXACT_MODES, CALM, STALE(NODE), READ)
MISTAKE(pass_stale_to_libc, EXACT_MODES, CALM, STALE(NODE), "(pass_stale_to")
MISTAKE(pin_stale, EXACT_MODES, CALM, STALE(NODE), "gc_pin")
MISTAKE(finalize_stale, EXACT_MODES, CALM, STALE(NODE), "gc_set_finalizer")
MISTAKE(root_stale, EXACT_MODES, EITHER, "the root at", STALE(NODE), FOUND)
MISTAKE(store_stale, EXACT_MODES, EITHER, "offset 8 of a node", STALE(NODE),
        FOUND)

#define UNLISTED "type entry holds that pointer at offset 16, which its GC_TYPE"

MISTAKE(leave_field_out, ALL_MODES, EITHER, STALE(NODE), UNLISTED, READ)
MISTAKE(leave_field_out_of_an_array, EXACT_MODES, EITHER, UNLISTED, READ)
MISTAKE(copy_from_a_field_left_out, EXACT_MODES, EITHER, UNLISTED, FOUND)
MISTAKE(leave_slot_untraced, EXACT_MODES, EITHER, "type variant", "offset 8",
        "trace function", READ)
MISTAKE(keep_pointer_in_atomic, EXACT_MODES, EITHER, "gc_malloc_atomic",
        "offset 24", READ)

MISTAKE(root_interior, EXACT_MODES, EITHER, "the root at",
        "interior pointer, 16 bytes into a node", FOUND)
MISTAKE(store_interior, ALL_MODES, EITHER, "offset 8 of a node",
        "interior pointer, 48 bytes into a node", FOUND)
MISTAKE(register_interior_of_large, ALL_MODES, EITHER,
        "interior pointer, 524288 bytes into a gc_malloc_atomic")
MISTAKE(store_odd_interior, EXACT_MODES, EITHER, "the root at",
        "interior pointer, 20 bytes into a gc_malloc_atomic", FOUND)
MISTAKE(root_stale_cursor, EXACT_MODES, EITHER, "the root at",
        STALE("gc_malloc_atomic"), FOUND)
MISTAKE(watch_interior, ALL_MODES, EITHER, "gc_weak", "interior pointer")

#define LEFT_BEHIND "left behind", "longjmp", "gc_frame_unwind", FOUND

MISTAKE(leave_frame, EXACT_MODES, EITHER, LEFT_BEHIND)
MISTAKE(leave_deep_frames, EXACT_MODES, CALM, LEFT_BEHIND)
MISTAKE(leave_frame_twice, EXACT_MODES, EITHER, LEFT_BEHIND)
MISTAKE(leave_frame_and_allocate, EXACT_MODES, EITHER, LEFT_BEHIND)

#define OVERRUN(what) "header", "overrun of the node of " what " bytes", FOUND

MISTAKE(overrun_with_text, ALL_MODES, EITHER, OVERRUN("24"))
MISTAKE(overrun_with_zeros, ALL_MODES, EITHER, OVERRUN("24"))
MISTAKE(overrun_by_a_nul, ALL_MODES, EITHER, OVERRUN("24"))
MISTAKE(overrun_by_a_letter, ALL_MODES, EITHER, OVERRUN("24"))
MISTAKE(overrun_among_many, ALL_MODES, CALM, OVERRUN("24"))
MISTAKE(overrun_after_a_flip, ALL_MODES, EITHER, OVERRUN("24"))
MISTAKE(overrun_old_large, ALL_MODES, EITHER, OVERRUN("240000"))
MISTAKE(overrun_new_large, ALL_MODES, EITHER, OVERRUN("240000"))

#define MISSED(place) "offset " place, "newer node without GC_SET", FOUND

MISTAKE(miss_barrier, YOUNG_MODES, EITHER, MISSED("8 of a node"))
MISTAKE(miss_barrier_before_collect, YOUNG_MODES, EITHER, MISSED("8 of a node"))
MISTAKE(miss_barrier_in_large, YOUNG_MODES, EITHER,
        MISSED("8 of a node (element 9000"))
MISTAKE(miss_barrier_in_untyped, YOUNG_MODES, EITHER,
        MISSED("8 of a gc_malloc"))
MISTAKE(miss_remember, YOUNG_MODES, EITHER, MISSED("40 of a node *[]"))

static void expect_one_warning(const char *scene, const char *const *parts)
{
    FOR_EACH_WORD(mode, ALL_MODES)
    {
        struct outcome run = RUN(
            WORDS(PLAY, scene), .environment = WORDS("FLIPGC_VERIFY=1", *mode));
        cr_expect(run.status == 0 && has_parts(run.err, parts) &&
                      occurrences(run.err, "\n") == 1,
                  "%s: status %d\n%s", *mode, run.status, run.err);
    }
}

Test(mistakes, a_field_that_is_left_out_gets_one_warning)
{
    expect_one_warning("leave_field_out_unused",
                       WORDS("warning", "offset 16 of a entry", "GC_TYPE"));
}

Test(mistakes, a_tagged_pointer_gets_one_warning)
{
    expect_one_warning(
        "store_tagged_pointer",
        WORDS("warning", "offset 8 of a node", "interior pointer, 1 bytes"));
}
