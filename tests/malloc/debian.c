/* Debian's own programs must print the same under the library as without it. */
#include "suite.h"

#include <stdio.h>
#include <stdlib.h>

static char inputs[] = "/tmp/flipgc-inputs-XXXXXX";

static void remove_inputs(void)
{
    RUN(WORDS("rm", "-rf", inputs));
}

static struct outcome run_program(const char *program,
                                  const char *const *environment)
{
    return RUN(
        WORDS("sh", SOURCE("tests/malloc/programs/run"), program, "1", inputs),
        .environment = environment);
}

/* Returns the log, or whatever else went to standard error. */
static const char *assert_same(const char *program, struct outcome plain,
                               const char *const *environment)
{
    struct outcome outcome = run_program(program, environment);
    cr_assert_eq(outcome.status, 0, "status %d: %s", outcome.status,
                 outcome.err);
    cr_assert(outcome.out_size == plain.out_size &&
                  memcmp(outcome.out, plain.out, plain.out_size) == 0,
              "the output differs with %s", environment[environment[1] != 0]);
    return outcome.err;
}

static void compare(const char *program, const char *stress)
{
    cr_assert_not_null(mkdtemp(inputs));
    run_quietly(WORDS("python3", SOURCE("tests/malloc/programs/prepare"), "1",
                      inputs, program),
                ON_GLIBC);
    struct outcome plain = run_program(program, ON_GLIBC);
    if (plain.status == NOT_STARTED)
        cr_skip_test("%s is not installed", program);
    cr_assert(plain.status == 0 && plain.out_size > 0, "%s", plain.err);

    const char *complaints = assert_same(program, plain, FREE_HONOURED);
    cr_assert_str_eq(complaints, plain.err);
    complaints = assert_same(program, plain, FREE_IGNORED);
    cr_assert_str_eq(complaints, plain.err);
    const char *log =
        assert_same(program, plain, WORDS(PRELOAD, stress, "FLIPGC_LOG=1"));
    cr_assert_geq(occurrences(log, "flipgc: flip "), 20, "%s", log);
}

TestSuite(debian, .init = skip_without_the_library, .fini = remove_inputs,
          .timeout = 300);

/* The number is of allocations between flips, for some fifty of those. */
#define TEST_PROGRAM(name, stress)                                             \
    Test(debian, name)                                                         \
    {                                                                          \
        compare(#name, "FLIPGC_STRESS=" #stress);                              \
    }
TEST_PROGRAM(python3, 1000)
TEST_PROGRAM(perl, 5000)
TEST_PROGRAM(lua, 20000)
TEST_PROGRAM(node, 1000)
TEST_PROGRAM(bash, 10000)
TEST_PROGRAM(sqlite3, 2000)
TEST_PROGRAM(jq, 5000)
TEST_PROGRAM(gcc, 1500)
TEST_PROGRAM(xz, 1)
TEST_PROGRAM(sort, 1)
TEST_PROGRAM(git, 200)
