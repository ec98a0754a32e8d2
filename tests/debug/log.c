/* FLIPGC_LOG and FLIPGC_TRACE.  The scene prints its flips, and minor flips. */
#include "suite.h"

#include <unistd.h>

TestSuite(log, .timeout = 120);

static struct outcome churn(const char *setting, size_t *flips, size_t *minor)
{
    struct outcome run =
        RUN(WORDS(PLAY, "churn"), .environment = WORDS(BOTH, setting));
    char *rest = NULL;
    cr_assert_eq(run.status, 0, "%s", run.err);
    *flips = strtoul(run.out, &rest, 10);
    *minor = strtoul(rest, NULL, 10);
    cr_assert(*minor > 0 && *flips > *minor);
    return run;
}

Test(log, has_a_line_for_each_flip_and_a_summary)
{
    size_t flips = 0;
    size_t minor = 0;
    const char *log = churn("FLIPGC_LOG=1", &flips, &minor).err;
    char summary[80];
    (void)snprintf(summary, sizeof summary,
                   "\nflipgc: summary: %zu flips (%zu minor)", flips, minor);
    cr_expect_eq(occurrences(log, "flipgc: flip "), flips);
    cr_expect_eq(occurrences(log, "(minor)"), minor);
    cr_expect_eq(occurrences(log, "\n"), flips + 1);
    expect_parts(log, "(compacting): pause", "live 63 KB, copied 63 KB",
                 summary);
}

Test(log, the_trace_is_json_with_a_pause_and_a_size_for_each_flip)
{
    const char *script =
        "import json, sys\n"
        "events = json.load(open(sys.argv[1]))['traceEvents']\n"
        "pauses = [e for e in events if e['ph'] == 'X' and e['dur'] > 0]\n"
        "sizes = [e['args'] for e in events if e['ph'] == 'C']\n"
        "assert len(pauses) == len(sizes)\n"
        "assert all(0 < s['live'] <= s['heap'] for s in sizes)\n"
        "assert all(a['ts'] + a['dur'] <= b['ts']\n"
        "           for a, b in zip(pauses, pauses[1:]))\n"
        "print(len(pauses))\n";
    skip_unless_it_runs(WORDS("python3", "-c", "import json"));
    char setting[] = "FLIPGC_TRACE=/tmp/flipgc-trace-XXXXXX";
    char *path = strchr(setting, '/');
    size_t flips = 0;
    size_t minor = 0;
    cr_assert_eq(close(mkstemp(path)), 0);
    cr_expect_str_empty(churn(setting, &flips, &minor).err);
    struct outcome read = RUN(WORDS("python3", "-c", script, path));
    unlink(path);
    cr_expect_eq(strtoul(read.out, NULL, 10), flips, "%s", read.err);
}

Test(log, a_trace_that_cannot_be_written_costs_one_line)
{
    size_t flips = 0;
    size_t minor = 0;
    const char *err = churn("FLIPGC_TRACE=/dev/null/\033", &flips, &minor).err;
    expect_parts(err, "flipgc: cannot write", "/dev/null/\\x1b",
                 "FLIPGC_TRACE");
    cr_expect_eq(occurrences(err, "\n"), 1);
}

Test(log, a_file_that_is_no_trace_is_left_alone)
{
    char setting[] = "FLIPGC_TRACE=/tmp/flipgc-trace-XXXXXX";
    char *path = strchr(setting, '/');
    size_t flips = 0;
    size_t minor = 0;
    int file = mkstemp(path);
    cr_assert(write(file, "mine", 4) == 4 && close(file) == 0);
    expect_parts(churn(setting, &flips, &minor).err, "is not a trace");
    cr_expect_str_eq(RUN(WORDS("cat", path)).out, "mine");
    unlink(path);
}

Test(log, tells_once_of_a_type_that_is_spelt_in_two_ways)
{
    FOR_EACH_WORD(setting, WORDS("FLIPGC_LOG=1", "FLIPGC_VERIFY=1"))
    {
        struct outcome run =
            RUN(WORDS(PLAY, "misspell_a_type"), .environment = WORDS(*setting));
        cr_expect_eq(run.status, 0);
        expect_parts(run.err, "GC_NEW(struct node)", "untyped",
                     "GC_TYPE(node)");
        cr_expect_eq(occurrences(run.err, "GC_NEW"), 1, "%s", run.err);
    }
    cr_expect_str_empty(RUN(WORDS(PLAY, "misspell_a_type")).err);
}
