/* gc_init and the options, as calls and as variables. */
#include "suite.h"
#include "support/process.h"

TestSuite(control, .timeout = 120);

Test(control, init_comes_before_the_first_allocation)
{
    assert_fails(gc_init(4) == -1, EINVAL);
    cr_assert_eq(gc_init(mode_flags()), 0);
    cr_assert_not_null(gc_malloc(1));
    assert_fails(gc_init(mode_flags()) == -1, EBUSY);
}

Test(control, a_late_init_promises_nothing)
{
    node *volatile unrooted = make_list(100);
    assert_fails(gc_init(GC_PRECISE) == -1, EBUSY);
    shake_heap();
    cr_assert(is_list(unrooted, 100));
}

Test(control, options_read_back_and_bad_ones_are_refused)
{
    cr_assert_eq(gc_set_option(GC_OPT_HEAP_GROWTH, 250), 0);
    assert_fails(gc_set_option(GC_OPT_HEAP_GROWTH, 9) == -1, EINVAL);
    assert_fails(gc_set_option(GC_OPT_HEAP_GROWTH, 10001) == -1, EINVAL);
    cr_assert_eq(gc_get_option(GC_OPT_HEAP_GROWTH), 250);
    assert_fails(gc_set_option(GC_OPT_RECLAIM, GC_RECLAIM_NONE + 1) == -1,
                 EINVAL);
    for (int unknown = -1; unknown < 200; unknown += 100) {
        assert_fails(gc_set_option(unknown, 1) == -1, EINVAL);
        assert_fails(gc_get_option(unknown) == 0, EINVAL);
        assert_fails(gc_get_stat(unknown) == 0, EINVAL);
    }
}

Test(control, extreme_sizes_are_harmless, .init = start_in_mode)
{
    cr_assert_eq(gc_set_option(GC_OPT_MAX_HEAP, SIZE_MAX), 0);
    cr_assert_eq(gc_set_option(GC_OPT_MIN_HEAP, SIZE_MAX), 0);
    node *list = make_list(100000);
    GC_ROOT(list);
    collect();
    cr_assert_eq(gc_set_option(GC_OPT_MIN_HEAP, 0), 0);
    shake_heap();
    cr_assert(is_list(list, 100000));
}

static struct outcome probe(const char *what, const char *setting)
{
    struct outcome outcome = RUN(WORDS(BUILT("tests/api/probe"), what),
                                 .environment = WORDS(setting));
    cr_assert_eq(outcome.status, 0, "%s: %s", setting, outcome.err);
    return outcome;
}

/* The probe's line for the option that `setting` names. */
static size_t value_in(struct outcome outcome, const char *setting)
{
    size_t name_length = strcspn(setting, "=") + 1;
    const char *line =
        memmem(outcome.out, outcome.out_size, setting, name_length);
    cr_assert_not_null(line);
    return strtoul(line + name_length, NULL, 10);
}

Test(control, values_are_read_as_people_type_them)
{
    const struct {
        const char *setting;
        size_t value;
    } cases[] = {
        {"FLIPGC_MAX_HEAP=64M", 64 * MB},
        {"FLIPGC_MAX_HEAP=64m", 64 * MB},
        {"FLIPGC_MAX_HEAP=64 MB", 64 * MB},
        {"FLIPGC_MAX_HEAP=64mib", 64 * MB},
        {"FLIPGC_MAX_HEAP= 64M ", 64 * MB},
        {"FLIPGC_MAX_HEAP=1.5GiB", 1536 * MB},
        {"FLIPGC_MAX_HEAP=0.25g", 256 * MB},
        {"FLIPGC_MAX_HEAP=65536k", 64 * MB},
        {"FLIPGC_MAX_HEAP=2T", 2048 * GB},
        {"FLIPGC_MAX_HEAP=67108864", 64 * MB},
        {"FLIPGC_MAX_HEAP=0", 0},
        {"FLIPGC_MIN_HEAP=010M", 10 * MB},
        {"FLIPGC_HEAP_GROWTH=150", 150},
        {"FLIPGC_HEAP_GROWTH=150%", 150},
        {"FLIPGC_STRESS=1000", 1000},
        {"FLIPGC_VERIFY=yes", 1},
        {"FLIPGC_VERIFY=off", 0},
        {"FLIPGC_IGNORE_FREE=TRUE", 1},
        {"FLIPGC_LOG=0", 0},
        {"FLIPGC_RECLAIM=", GC_RECLAIM_BULK},
        {"FLIPGC_RECLAIM=bulk", GC_RECLAIM_BULK},
        {"FLIPGC_RECLAIM=All", GC_RECLAIM_ALL},
        {"FLIPGC_RECLAIM=none", GC_RECLAIM_NONE},
        {"FLIPGC_TAGGED_POINTERS=", 1},
        {"FLIPGC_TAGGED_POINTERS=off", 0},
        {"FLIPGC_MAX_PAUSE=5ms", 5000000},
        {"FLIPGC_MAX_PAUSE=500 us", 500000},
        {"FLIPGC_MAX_PAUSE=500\xc2\xb5s", 500000},
        {"FLIPGC_MAX_PAUSE=0.1s", 100000000},
        {"FLIPGC_MAX_PAUSE=0", 0},
        {"FLIPGC_WORKERS=3", 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *setting = cases[i].setting;
        struct outcome outcome = probe("options", setting);
        cr_expect_str_empty(outcome.err, "%s: %s", setting, outcome.err);
        cr_expect_eq(value_in(outcome, setting), cases[i].value, "%s", setting);
    }
}

Test(control, a_bad_setting_gets_one_line_and_changes_nothing)
{
    const char *const settings[] = {
        "FLIPGC_MAX_HEAP=lots",
        "FLIPGC_MAX_HEAP=-1",
        "FLIPGC_MAX_HEAP=64Q",
        "FLIPGC_MAX_HEAP=64MBs",
        "FLIPGC_MAX_HEAP=M",
        "FLIPGC_MAX_HEAP=1.2.3G",
        "FLIPGC_MAX_HEAP=99999999T",
        "FLIPGC_MIN_HEAP=18446744073709551616",
        "FLIPGC_HEAP_GROWTH=9",
        "FLIPGC_HEAP_GROWTH=10001",
        "FLIPGC_STRESS=often",
        "FLIPGC_VERIFY=maybe",
        "FLIPGC_LOG=two\nlines\033c",
        "FLIPGC_MAXHEAP=64M",
        "FLIPGC_MAX_HEAP_SIZE=64M",
        "FLIPGC_MAX=64M",
        "FLIPGC_RECLAIM=some",
        "FLIPGC_MAX_PAUSE=5",
        "FLIPGC_MAX_PAUSE=0.5",
        "FLIPGC_MAX_PAUSE=5m",
        "FLIPGC_WORKERS=-1",
        "flipgc_log=1",
        "FLIPGC_Stress=5",
        "FLIPGC_TRACE=1",
        "FLIPGC_TRACE=off",
    };
    const char *defaults = probe("options", "FLIPGC_LOG=0").out;
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct outcome outcome = probe("options", settings[i]);
        const char *err = outcome.err;
        cr_expect_str_eq(outcome.out, defaults, "%s", settings[i]);
        cr_expect(strncmp(err, "flipgc:", 7) == 0 &&
                      occurrences(err, "\n") == 1 && !strchr(err, '\033'),
                  "%s: %s", settings[i], err);
        cr_expect_not_null(
            memmem(err, strlen(err), settings[i], strcspn(settings[i], "=")),
            "%s: %s", settings[i], err);
    }
}

Test(control, a_setting_that_cannot_be_meant_gets_one_line_and_holds)
{
    const struct {
        const char *setting;
        size_t value;
        const char *cause;
    } cases[] = {
        {"FLIPGC_MAX_HEAP=512", 512, "FLIPGC_MAX_HEAP=512 means 512 bytes"},
        {"FLIPGC_MAX_HEAP=2k", 2 * KB, "FLIPGC_MAX_HEAP is 2048 bytes"},
        {"FLIPGC_MIN_HEAP=64", 64, "FLIPGC_MIN_HEAP=64 means 64 bytes"},
        {"FLIPGC_LEAKS=1", 1, "FLIPGC_LEAKS does nothing without the malloc"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct outcome outcome = probe("options", cases[i].setting);
        cr_expect(occurrences(outcome.err, "\n") == 1 &&
                      occurrences(outcome.err, cases[i].cause) == 1,
                  "%s", outcome.err);
        cr_expect_eq(value_in(outcome, cases[i].setting), cases[i].value);
    }
}

/* CMake reads this one. */
Test(control, other_lower_case_variables_are_not_ours)
{
    cr_assert_str_empty(probe("options", "flipgc_ROOT=/opt").err);
}

Test(control, a_set_id_program_ignores_the_environment)
{
    struct outcome outcome = probe("set-id", "FLIPGC_STRESS=77");
    if (outcome.out_size == 0)
        cr_skip_test("only root can make its effective group another");
    cr_assert_eq(value_in(outcome, "FLIPGC_STRESS="), 0);
}

Test(control, it_runs_and_runs_out_under_an_address_space_limit)
{
    struct outcome outcome =
        RUN(WORDS("sh", "-c", "ulimit -v 262144 && exec \"$0\" fill",
                  BUILT("tests/api/probe")));
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    cr_assert_geq(value_in(outcome, "filled="), 96 * MB, "%s", outcome.out);
}
