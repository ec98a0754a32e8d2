/* The scenarios, each in the environments in which it should hold. */
#include "suite.h"

#include "scenarios.h"

#include <signal.h>
#include <unistd.h>

void skip_without_the_library(void)
{
    if (access(BUILT(".libs/libflipgc.so"), F_OK) != 0)
        cr_skip_test("a static build");
}

struct outcome run_quietly(const char *const *arguments,
                           const char *const *environment)
{
    struct outcome outcome = RUN(arguments, .environment = environment);
    if (outcome.status == SKIPPED)
        cr_skip_test("%s", outcome.err);
    cr_assert(outcome.status == 0 && *outcome.err == '\0',
              "%s, with %s: status %d: %s", arguments[0],
              environment[environment[1] != NULL], outcome.status, outcome.err);
    return outcome;
}

MALLOC_SUITE(contract);
#define TEST_CONTRACT(name)                                                    \
    Test(contract, name)                                                       \
    {                                                                          \
        run_quietly(WORDS(PLAY, #name), ON_GLIBC);                             \
        run_quietly(WORDS(PLAY, #name), FREE_HONOURED);                        \
        run_quietly(WORDS(PLAY, #name), FREE_IGNORED);                         \
        run_quietly(WORDS(PLAY, #name), WORDS(PRELOAD, "FLIPGC_STRESS=997"));  \
    }
CONTRACT(TEST_CONTRACT)

MALLOC_SUITE(economy);
#define TEST_ECONOMY(name)                                                     \
    Test(economy, name)                                                        \
    {                                                                          \
        run_quietly(WORDS(PLAY, #name), FREE_HONOURED);                        \
    }
ECONOMY(TEST_ECONOMY)

Test(economy, growth_copies_little_in_the_other_behaviours)
{
    const char *const *growth =
        WORDS(PLAY, "growth_in_small_steps_copies_little");
    run_quietly(growth, FREE_IGNORED);
    run_quietly(growth, LEAKS_REPORTED);
}

/* By default a block would be spared even if its root were missed. */
MALLOC_SUITE(collection);
#define TEST_COLLECTION(name)                                                  \
    Test(collection, name)                                                     \
    {                                                                          \
        run_quietly(WORDS(PLAY, #name), ALL_RECLAIMED);                        \
        run_quietly(WORDS(PLAY, #name), WORDS(PRELOAD, "FLIPGC_RECLAIM=all",   \
                                              "FLIPGC_IGNORE_FREE=1"));        \
    }
COLLECTION(TEST_COLLECTION)

Test(collection, leaks_are_reclaimed_by_default)
{
    run_quietly(WORDS(PLAY, "ten_leaked_gigabytes_fit_in_100_megabytes"),
                FREE_HONOURED);
    run_quietly(WORDS(PLAY, "leaks_of_threads_are_reclaimed"), FREE_IGNORED);
}

Test(collection, use_after_free_is_harmless_when_free_is_ignored)
{
    run_quietly(WORDS(PLAY, "use_blocks_long_after_free"), FREE_IGNORED);
}

static void assert_refused(const char *scenario, const char *cause)
{
    struct outcome outcome =
        RUN(WORDS(PLAY, scenario), .environment = FREE_HONOURED);
    cr_assert_eq(outcome.status, 128 + SIGABRT, "%s: status %d", scenario,
                 outcome.status);
    cr_assert_eq(strncmp(outcome.err, "flipgc: ", 8), 0, "%s", outcome.err);
    cr_assert_eq(occurrences(outcome.err, "\n"), 1);
    assert_contains(outcome.err, cause);
    assert_contains(outcome.err, "FLIPGC_IGNORE_FREE=1");
    run_quietly(WORDS(PLAY, scenario), FREE_IGNORED);
}

MALLOC_SUITE(misuse);

Test(misuse, double_free)
{
    assert_refused("free_a_small_block_twice", "double free");
    assert_refused("free_a_large_block_twice", "double free");
    assert_refused("free_twice_with_others_between", "double free");
    assert_refused("free_twice_from_two_threads", "double free");
}

Test(misuse, invalid_free)
{
    assert_refused("free_the_middle_of_a_small_block", "not the start");
    assert_refused("free_the_middle_of_a_large_block", "not the start");
    assert_refused("free_a_local_variable", "malloc did not return");
}

Test(misuse, use_after_free)
{
    assert_refused("reallocate_a_freed_block", "realloc(0x");
    assert_refused("write_to_a_freed_block", "after it was freed");
}
