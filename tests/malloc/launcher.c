/* flipgc(1). */
#include "suite.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define LAUNCHER (BUILT("flipgc"))
#define LAUNCH(...) RUN(WORDS(LAUNCHER, __VA_ARGS__))

enum { FAILED = 125, CANNOT_RUN = 126, NOT_FOUND = 127 };

MALLOC_SUITE(launcher);

Test(launcher, a_program_and_its_children_stop_leaking)
{
    const char *leaker = BUILT("tests/malloc/namesake");
    cr_assert_eq(LAUNCH(leaker).status, 0);
    cr_assert_eq(LAUNCH("sh", "-c", "cd / && \"$0\"; exit", leaker).status, 0);
}

Test(launcher, arguments_streams_and_status_are_the_programs)
{
    cr_assert_str_eq(LAUNCH("printf", "[%s]", "--log", "a b", "").out,
                     "[--log][a b][]");
    cr_assert_str_eq(RUN(WORDS(LAUNCHER, "--", "cat"), .input = "in").out,
                     "in");
    cr_assert_eq(LAUNCH("sh", "-c", "exit 42").status, 42);
    cr_assert_eq(LAUNCH("sh", "-c", "kill $$").status, 128 + SIGTERM);
}

Test(launcher, options_become_variables)
{
    const char *variables =
        LAUNCH("--ignore-free", "--leaks", "--max-heap", "1.5 GiB",
               "--min-heap=64m", "--heap-growth=50", "--stress=1000",
               "--verify", "--log", "--trace=/dev/null", "--reclaim", "all",
               "--tagged-pointers=off", "--max-pause=5ms", "--workers=1", "env")
            .out;
    for (const char *const *each = WORDS(
             "IGNORE_FREE=1\n", "LEAKS=1\n", "MAX_HEAP=1.5 GiB\n",
             "MIN_HEAP=64m\n", "HEAP_GROWTH=50\n", "STRESS=1000\n",
             "VERIFY=1\n", "LOG=1\n", "TRACE=/dev/null\n", "RECLAIM=all\n",
             "TAGGED_POINTERS=off\n", "MAX_PAUSE=5ms\n", "WORKERS=1\n");
         *each != NULL; each++)
        assert_contains(variables, *each);
    cr_assert_eq(occurrences(variables, "FLIPGC_"), 13);
}

Test(launcher, other_preloads_are_kept)
{
    const char *list = RUN(WORDS(LAUNCHER, "printenv", "LD_PRELOAD"),
                           .environment = WORDS("LD_PRELOAD=libm.so.6"))
                           .out;
    assert_contains(list, "libflipgc-malloc.so");
    assert_contains(list, ":libm.so.6\n");
}

Test(launcher, help_and_version)
{
    const char *help = run_quietly(WORDS(LAUNCHER, "--help"), ON_GLIBC).out;
    assert_contains(help, "--ignore-free");
    cr_assert_eq(strncmp(LAUNCH("--version").out, "flipgc ", 7), 0);
}

static void assert_fails(struct outcome outcome, int status, const char *cause)
{
    cr_assert_eq(outcome.status, status, "%s", outcome.err);
    cr_assert_str_empty(outcome.out);
    cr_assert_eq(strncmp(outcome.err, "flipgc: ", 8), 0, "%s", outcome.err);
    cr_assert_eq(occurrences(outcome.err, "\n"), 1, "%s", outcome.err);
    assert_contains(outcome.err, cause);
}

Test(launcher, a_mistake_gets_one_line_and_runs_nothing)
{
    assert_fails(RUN(WORDS(LAUNCHER)), FAILED, "no program");
    assert_fails(LAUNCH("--leeks", "echo"), FAILED, "--leeks");
    assert_fails(LAUNCH("-x", "echo"), FAILED, "-x");
    assert_fails(LAUNCH("--max-heap"), FAILED, "needs a value");
    assert_fails(LAUNCH("--max-heap=lots", "echo"), FAILED, "lots");
    assert_fails(LAUNCH("--heap-growth=5", "echo"), FAILED, "growth=5");
    assert_fails(LAUNCH("--max-pause=5", "echo"), FAILED, "pause=5");
    assert_fails(LAUNCH("--log=maybe", "echo"), FAILED, "on or off");
    assert_fails(LAUNCH("--trace=off", "echo"), FAILED, "--trace");
    assert_fails(LAUNCH("--folded=1k"), FAILED, "PID");
    assert_fails(LAUNCH("--trace=", "echo"), FAILED, "--trace");
    assert_fails(LAUNCH("no-such-program"), NOT_FOUND, "no-such-program");
    assert_fails(LAUNCH("/dev/null"), CANNOT_RUN, "/dev/null");
}

Test(launcher, a_trace_replaces_nothing_but_a_trace)
{
    char file[] = "/tmp/flipgc-tool-XXXXXX";
    cr_assert_geq(mkstemp(file), 0);
    cr_assert_eq(LAUNCH("--trace", file, "true").status, 0);
    cr_assert_eq(LAUNCH("--trace", file, "true").status, 0);
    assert_contains(RUN(WORDS("cat", file)).out, "traceEvents");

    RUN(WORDS("tee", file), .input = "#!/bin/sh\n");
    assert_fails(LAUNCH("--trace", file, "true"), FAILED, "not a trace");
    cr_assert_str_eq(RUN(WORDS("cat", file)).out, "#!/bin/sh\n");
    unlink(file);
}

/* The other user may not be allowed into the build folder, hence the copies. */
Test(launcher, warns_of_file_capabilities)
{
    const char *script =
        "d=$(mktemp -d) && trap 'rm -r $d' EXIT && chmod a+rx $d && cd $d && "
        "mkdir .libs && cp \"$0\" /bin/true . && cp \"$1.0\" .libs && "
        "setcap cap_net_bind_service=p true || exit 77\n"
        "setpriv --reuid=65534 ./flipgc ./true";
    struct outcome outcome = RUN(WORDS("sh", "-c", script, LAUNCHER, LIBRARY));
    if (outcome.status == 77 || getuid() != 0)
        cr_skip_test("it takes root and setcap");
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    assert_contains(outcome.err, "has file capabilities");
}

Test(launcher, control_characters_are_escaped)
{
    assert_fails(LAUNCH("--a\033\n", "echo"), FAILED, "\\x1b\\x0a");
    assert_fails(LAUNCH("--stress=\033\n", "echo"), FAILED, "\\x1b\\x0a");
    assert_fails(LAUNCH("\033\n"), NOT_FOUND, "\\x1b\\x0a");
}

/* glibc's ldconfig is always linked statically. */
Test(launcher, warns_of_a_program_that_it_cannot_reach)
{
    struct outcome outcome = LAUNCH("/sbin/ldconfig", "--version");
    if (outcome.status == NOT_FOUND)
        cr_skip_test("no ldconfig");
    cr_assert_eq(outcome.status, 0);
    assert_contains(outcome.err, "linked statically");
}
