/* The Lisp example, as a user of the whole interface. */
#include "support/memory.h"
#include "support/process.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#define LISP BUILT("man/examples/lisp/lisp")
#define PROGRAM(name) SOURCE("man/examples/lisp/programs/" name)

TestSuite(lisp, .timeout = 120);

/* A flip for each allocation leaves time for fewer calls. */
static void run_script(const char *name, const char *const *environment,
                       int calls)
{
    char scratch[] = "/tmp/flipgc-lisp-XXXXXX";
    cr_assert_eq(close(mkstemp(scratch)), 0);
    char settings[128];
    (void)snprintf(settings, sizeof settings,
                   "(define scratch \"%s\") (define calls %d)", scratch, calls);
    char script[4096];
    (void)snprintf(script, sizeof script, "%s/%s.lisp", SOURCE("tests/lisp"),
                   name);

    struct outcome run =
        RUN(WORDS(LISP, "/dev/stdin", SOURCE("tests/lisp/check.lisp"), script),
            .environment = environment, .input = settings);
    unlink(scratch);
    cr_expect_eq(run.status, 0, "%s: status %d", name, run.status);
    cr_expect_str_eq(run.out, "done\n", "%s", name);
    cr_expect_str_empty(run.err, "%s: %s", name, run.err);
}

static void run_scripts(const char *const *environment, int calls)
{
    const struct rlimit few = {64, 64};
    cr_assert_eq(setrlimit(RLIMIT_NOFILE, &few), 0);
    const char *const *names =
        WORDS("forms", "data", "errors", "symbols", "ports");
    for (; *names != NULL; names++)
        run_script(*names, environment, calls);
}

Test(lisp, passes_its_tests)
{
    run_scripts(NULL, 1000000);
}

Test(lisp, passes_its_tests_under_stress)
{
    run_scripts(WORDS("FLIPGC_STRESS=1"), 100);
}

Test(lisp, passes_its_tests_under_verify)
{
    run_scripts(WORDS("FLIPGC_VERIFY=1"), 1000000);
}

Test(lisp, passes_its_tests_under_both)
{
    run_scripts(WORDS("FLIPGC_STRESS=1", "FLIPGC_VERIFY=1"), 100);
}

static void run_program(const char *program, const char *expected)
{
    struct outcome run = RUN(WORDS(LISP, program));
    cr_expect_eq(run.status, 0, "%s", run.err);
    cr_expect_str_eq(run.out, RUN(WORDS("cat", expected)).out);
    cr_expect_lt(run.peak_resident_bytes, 400 * MB);
}

Test(lisp, runs_the_programs)
{
    run_program(PROGRAM("derive.lisp"), PROGRAM("derive.expected"));
    run_program(PROGRAM("sort.lisp"), PROGRAM("sort.expected"));
    run_program(PROGRAM("table.lisp"), PROGRAM("table.expected"));
}

Test(lisp, recovers_from_a_full_heap_and_a_full_stack)
{
    struct outcome run =
        RUN(WORDS(LISP), .environment = WORDS("FLIPGC_MAX_HEAP=32M"),
            .input = "(define (hoard items) (hoard (cons items items)))"
                     "(define (dive n) (cons n (dive n)))"
                     "(print (try (hoard 0) e (car e)))"
                     "(print (try (dive 0) e (car e)))"
                     "(print (vector-length (make-vector 1000000 0)))");
    cr_expect_eq(run.status, 0, "%s", run.err);
    cr_expect_str_eq(run.out, "out of memory\nrecursion too deep\n1000000\n");
}

Test(lisp, prints_every_kind_of_value)
{
    struct outcome run =
        RUN(WORDS(LISP), .input = "(print (cons (make-vector 2 car) ; note\n"
                                  "             '(\"a\" b #t #f () . 1)))");
    cr_expect_str_eq(run.out,
                     "(#(#<procedure> #<procedure>) a b #t #f () . 1)\n");
}

static void expect_uncaught(const char *input, const char *error)
{
    struct outcome run = RUN(WORDS(LISP), .input = input);
    cr_expect_eq(run.status, 1, "%s", input);
    cr_expect_not_null(strstr(run.err, error), "%s: %s", input, run.err);
}

Test(lisp, reports_what_nothing_catches)
{
    expect_uncaught("(car 'x)", "lisp: uncaught (\"not a pair\" x)\n");
    expect_uncaught("(car '(x", "unfinished form");
    expect_uncaught("\"x\\", "unfinished string");
    expect_uncaught(")", "unmatched parenthesis");
    expect_uncaught("'(a . b c)", "after a dot");
    expect_uncaught("99999999999999999999", "integer overflow");
}
