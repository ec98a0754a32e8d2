/* The promise of flipgc-malloc(7), point by point. */
#include "suite.h"

#include "scenarios.h"

#include <stdlib.h>

#define NEVER_RECLAIMED WORDS(PRELOAD, "FLIPGC_RECLAIM=none")

#define TEST_IN(suite, name, environment)                                      \
    Test(suite, name)                                                          \
    {                                                                          \
        run_quietly(WORDS(PLAY, #name), environment);                          \
    }

MALLOC_SUITE(innocent);
#define TEST_INNOCENT(name) TEST_IN(innocent, name, FREE_HONOURED)
INNOCENT(TEST_INNOCENT)
TEST_IN(innocent, a_leak_is_left_alone, NEVER_RECLAIMED)
TEST_IN(innocent, a_block_that_was_never_freed_outlives_ignored_frees,
        FREE_IGNORED)

MALLOC_SUITE(sparing);
#define TEST_SPARING(name) TEST_IN(sparing, name, FREE_HONOURED)
SPARING(TEST_SPARING)
TEST_IN(sparing, a_limit_shrinks_what_counts_as_bulk,
        WORDS(PRELOAD, "FLIPGC_MAX_HEAP=8M"))

Test(sparing, the_other_behaviours_spare_the_same_blocks)
{
    const char *const *scenario =
        WORDS(PLAY, "blocks_hidden_before_and_during_a_leak_survive");
    run_quietly(scenario, FREE_IGNORED);
    run_quietly(scenario, WORDS(PRELOAD, "FLIPGC_STRESS=50000"));
}

#define IN_SLICES PRELOAD, "FLIPGC_MAX_PAUSE=2ms"

Test(sparing, incremental_cycles_spare_the_same_blocks)
{
    run_quietly(WORDS(PLAY, "one_thread_hides_while_others_leak"),
                WORDS(IN_SLICES));
    run_quietly(WORDS(PLAY, "what_a_spared_block_points_to_survives"),
                WORDS(IN_SLICES));
    run_quietly(WORDS(PLAY, "random_calls_keep_the_contents"),
                WORDS(IN_SLICES, "FLIPGC_RECLAIM=all", "FLIPGC_STRESS=97"));
}

Test(sparing, reclaiming_all_loses_hidden_blocks)
{
    struct outcome outcome =
        RUN(WORDS(PLAY, "a_forced_flip_spares_hidden_blocks"),
            .environment = ALL_RECLAIMED);
    assert_contains(outcome.err, "failed: has_pattern");
}

Test(sparing, the_log_names_the_leak_alone)
{
    struct outcome outcome =
        RUN(WORDS(PLAY, "sites_are_told_apart_through_wrappers"),
            .environment = WORDS(PRELOAD, "FLIPGC_LOG=1"));
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    cr_assert_eq(occurrences(outcome.err, "flipgc: reclaiming a leak"), 1);
    assert_contains(outcome.err, "(leak_bytes");
    cr_assert_null(strstr(outcome.err, "(hide_bytes"));
}

MALLOC_SUITE(unaligned);
#define TEST_UNALIGNED(name) TEST_IN(unaligned, name, ALL_RECLAIMED)
UNALIGNED(TEST_UNALIGNED)

MALLOC_SUITE(tags);

Test(tags, the_log_says_when_they_keep_much)
{
    const char *const *scenario =
        WORDS(PLAY, "leak_what_only_tagged_words_point_at");
    struct outcome with =
        RUN(scenario, .environment = WORDS(PRELOAD, "FLIPGC_LOG=1"));
    struct outcome without =
        RUN(scenario, .environment = WORDS(PRELOAD, "FLIPGC_LOG=1",
                                           "FLIPGC_TAGGED_POINTERS=0"));
    cr_assert(with.status == 0 && without.status == 0);
    cr_assert_gt(strtol(with.out, NULL, 10), 200);
    cr_assert_lt(strtol(without.out, NULL, 10), 128);
    cr_assert_eq(occurrences(with.err, "FLIPGC_TAGGED_POINTERS=0"), 1);
    cr_assert_eq(occurrences(without.err, "FLIPGC_TAGGED_POINTERS=0"), 0);
}

Test(tags, the_log_says_so_without_the_malloc_too)
{
    struct outcome outcome =
        RUN(WORDS(PLAY, "collect_what_only_tagged_words_point_at"),
            .environment = WORDS("LD_PRELOAD", "FLIPGC_LOG=1"));
    assert_contains(outcome.err, "FLIPGC_TAGGED_POINTERS=0");
}

/* `make survey` runs them all. */
static void survey(const char *program)
{
    struct outcome outcome =
        RUN(WORDS("sh", SOURCE("tests/malloc/survey/run"), LIBRARY,
                  BUILT("tests/malloc/survey/.libs/leaker.so"), program),
            .seconds = 280);
    if (outcome.status == SKIPPED)
        cr_skip_test("%s", outcome.out);
    cr_assert_eq(outcome.status, 0, "%s%s", outcome.out, outcome.err);
}

MALLOC_SUITE(survey);
#define TEST_SURVEY(name)                                                      \
    Test(survey, name)                                                         \
    {                                                                          \
        survey(#name);                                                         \
    }
TEST_SURVEY(ctypes)
TEST_SURVEY(luajit)
TEST_SURVEY(berkeley_db)
TEST_SURVEY(ruby)
TEST_SURVEY(memcached)
TEST_SURVEY(pango)
