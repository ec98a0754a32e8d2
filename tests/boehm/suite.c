#include "suite.h"

#include "scenarios.h"

#include <signal.h>
#include <string.h>

#define PLAY (BUILT("tests/boehm/play"))
#define LIBRARY BUILT("lib/boehm/.libs/libgc.so.1")

TestSuite(boehm, .timeout = 120);

static void assert_succeeds(const char *const *command)
{
    struct outcome outcome = RUN(command);
    cr_assert(outcome.status == 0 && *outcome.err == '\0', "%s: status %d: %s",
              command[0], outcome.status, outcome.err);
}

#define TEST_OWN(name)                                                         \
    Test(boehm, name)                                                          \
    {                                                                          \
        assert_succeeds(WORDS(ON_FLIPGC, PLAY, #name));                        \
    }
#define TEST_COMMON(name)                                                      \
    Test(boehm, name)                                                          \
    {                                                                          \
        assert_succeeds(WORDS(ON_FLIPGC, PLAY, #name));                        \
        assert_succeeds(WORDS(PLAY, #name));                                   \
    }
COMMON_SCENARIOS(TEST_COMMON)
OWN_SCENARIOS(TEST_OWN)

static void assert_aborts(const char *scenario, const char *message)
{
    struct outcome outcome = RUN(WORDS(ON_FLIPGC, PLAY, scenario));
    cr_assert_eq(outcome.status, 128 + SIGABRT);
    cr_assert(strstr(outcome.err, message) == outcome.err, "%s", outcome.err);
}

Test(boehm, mistakes_are_named)
{
    assert_aborts("free_of_a_stranger", "flipgc: GC_free was given 0x");
    assert_aborts("unsupported_call",
                  "flipgc: GC_register_disclaim_proc is not supported");
}

Test(boehm, frequent_flips_lose_nothing)
{
    assert_succeeds(WORDS(ON_FLIPGC, "--stress=50", PLAY, "random_graph"));
    assert_succeeds(
        WORDS(ON_FLIPGC, "--stress=500", PLAY, "threads_share_objects"));
    assert_succeeds(
        WORDS(ON_FLIPGC, "--stress=7", "--verify", PLAY, "typed_arrays"));
}

/* A slice of a microsecond does little, so the program runs within each cycle.
 */
Test(boehm, cycles_lose_nothing)
{
    static const char *const scenarios[] = {
        "incremental_mode", "random_graph", "threads_share_objects",
        "inline_free_lists", "outside_memory_changes"};
    for (size_t i = 0; i < sizeof scenarios / sizeof *scenarios; i++) {
        struct outcome outcome =
            RUN(WORDS(ON_FLIPGC, "--max-pause=1us", "--stress=1000", "--log",
                      PLAY, scenarios[i]));
        cr_assert_eq(outcome.status, 0, "%s", scenarios[i]);
        if (strstr(outcome.err, "cannot be kept") != NULL)
            cr_skip_test("this kernel does not track writes");
        cr_assert(strstr(outcome.err, "(incremental)") != NULL, "%s",
                  scenarios[i]);
    }
}

Test(boehm, the_launchers_options_apply)
{
    struct outcome usual =
        RUN(WORDS(ON_FLIPGC, "--log", PLAY, "garbage_is_reused"));
    struct outcome tight = RUN(
        WORDS(ON_FLIPGC, "--log", "--max-heap=3M", PLAY, "garbage_is_reused"));
    cr_assert(usual.status == 0 && tight.status == 0, "%s", tight.err);
    cr_assert_geq(occurrences(usual.err, "flipgc: flip "), 10);
    cr_assert_gt(occurrences(tight.err, "flipgc: flip "),
                 occurrences(usual.err, "flipgc: flip "));
}

Test(boehm, a_bad_variable_is_named)
{
    struct outcome outcome = RUN(WORDS(ON_FLIPGC, PLAY, "static_data"),
                                 .environment = WORDS("GC_MARKERS=t\033o"));
    cr_assert_eq(outcome.status, 0);
    cr_assert(strstr(outcome.err, "flipgc: GC_MARKERS=\"t\\x1bo\" is ignored"),
              "%s", outcome.err);
}

Test(boehm, other_programs_are_left_alone)
{
    assert_succeeds(WORDS(ON_FLIPGC, "--log", "sh", "-c",
                          "! grep flipgc-malloc /proc/$$/maps"));
}

/* A program that has a copy of a variable also knows its size.  GC_arrays is
 * the inside of Boehm's collector, and no header declares it. */
Test(boehm, it_exports_what_boehms_library_does)
{
    static const char list[] =
        "nm -DS --defined-only \"$0\" | awk '$4 ~ /^GC_/ && $4 != \"GC_arrays\""
        " { print $4, $3 == \"T\" ? \"\" : $2 }' | sort";
    struct outcome found = RUN(
        WORDS("sh", "-c", "ldd \"$0\" | awk '/libgc\\./ { printf $3 }'", PLAY));
    const char *theirs = RUN(WORDS("sh", "-c", list, found.out)).out;
    const char *ours = RUN(WORDS("sh", "-c", list, (LIBRARY))).out;
    cr_assert_gt(occurrences(theirs, "\n"), 250);
    for (size_t length; *theirs != '\0'; theirs += length) {
        length = strcspn(theirs, "\n") + 1;
        cr_expect(memmem(ours, strlen(ours), theirs, length) != NULL,
                  "this is missing: %.*s", (int)length, theirs);
    }
}

Test(boehm, its_functions_agree_with_boehms_headers)
{
    assert_succeeds(WORDS(
        "sh", "-c",
        "cd \"$0\" && cc -fsyntax-only -w -D_GNU_SOURCE -DGC_THREADS"
        " -DGC_NO_THREAD_REDIRECTS -DNOT_GCBUILD -I. -I../include"
        " -include gc/gc_mark.h -include gc/gc_typed.h -include gc/gc_gcj.h"
        " -include gc/gc_inline.h -include gc/gc_disclaim.h"
        " -include gc/javaxfc.h boehm/*.c",
        (SOURCE("lib"))));
}
