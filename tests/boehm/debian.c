/* Debian's programs must print the same on flipgc as on Boehm's library. */
#include "suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORK "sh", (SOURCE("tests/boehm/programs/run"))

static char inputs[] = "/tmp/flipgc-inputs-XXXXXX";

static void remove_inputs(void)
{
    RUN(WORDS("rm", "-rf", inputs));
}

TestSuite(debian, .fini = remove_inputs, .timeout = 900);

static struct outcome run(const char *const *command)
{
    struct outcome outcome = RUN(command, .seconds = 400);
    if (outcome.status == NOT_STARTED)
        cr_skip_test("%s", outcome.err);
    cr_assert_eq(outcome.status, 0, "status %d: %s", outcome.status,
                 outcome.err);
    return outcome;
}

static const char *size(void)
{
    const char *given = getenv("TEST_BOEHM_SIZE");
    return given != NULL ? given : "1";
}

/* Inputs are made on flipgc too, since compilers make most of them. */
static void compare(const char *work, long allocations)
{
    char stress[40];
    (void)snprintf(stress, sizeof stress, "--stress=%ld",
                   allocations * strtol(size(), NULL, 10));
    cr_assert_not_null(mkdtemp(inputs));
    run(WORDS(ON_FLIPGC, WORK, "--prepare", work, size(), inputs));
    struct outcome theirs = run(WORDS(WORK, work, size(), inputs));
    cr_assert_gt(theirs.out_size, 0);

    struct outcome ours = run(WORDS(ON_FLIPGC, WORK, work, size(), inputs));
    cr_assert(strcmp(ours.out, theirs.out) == 0, "it printed %.200s", ours.out);
    cr_assert_str_eq(ours.err, theirs.err);

    ours = run(WORDS(ON_FLIPGC, stress, "--verify", "--log", WORK, work, size(),
                     inputs));
    cr_assert(strcmp(ours.out, theirs.out) == 0, "it printed %.200s", ours.out);
    cr_assert_geq(occurrences(ours.err, "flipgc: flip "), 20, "%s", ours.err);

    ours = run(WORDS(ON_FLIPGC, stress, "--max-pause=200us", WORK, work, size(),
                     inputs));
    cr_assert(strcmp(ours.out, theirs.out) == 0, "it printed %.200s", ours.out);
}

/* The number is of allocations between flips at size 1, for some fifty of
 * those. */
#define TEST_WORK(name, work, stress)                                          \
    Test(debian, name)                                                         \
    {                                                                          \
        compare(work, stress);                                                 \
    }
TEST_WORK(w3m, "w3m", 10000)
TEST_WORK(guile_trees, "guile-trees", 30000)
TEST_WORK(guile_threads, "guile-threads", 10000)
TEST_WORK(guile_weak_tables, "guile-weak", 10000)
TEST_WORK(guile_compiler, "guile-compile", 50000)
TEST_WORK(ecl, "ecl", 20000)
TEST_WORK(neko, "neko", 20000)
TEST_WORK(nix, "nix", 10000)

Test(debian, crystal)
{
    if (strcmp(size(), "1") == 0)
        cr_skip_test("its compiler is slow: run make check-boehm");
    compare("crystal", 20000);
}
