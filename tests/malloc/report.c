/* FLIPGC_LEAKS. */
#include "suite.h"

#include <stdio.h>

MALLOC_SUITE(report);

/* The functions of `play` that addr2line finds in one site's lines. */
static const char *functions_at(const char *site)
{
    static const char module[] = "/play+";
    const char *end = strstr(site + 1, "leak: ");
    char addresses[200] = "";
    size_t length = 0;
    while ((site = strstr(site, module)) != NULL && (!end || site < end)) {
        site += strlen(module);
        length += (size_t)sprintf(addresses + length, "%.*s\n",
                                  (int)strcspn(site, " \n"), site);
    }
    struct outcome named =
        RUN(WORDS("addr2line", "-f", "-e", PLAY), .input = addresses);
    cr_assert_eq(named.status, 0, "%s", named.err);
    return named.out;
}

Test(report, sites_come_largest_first_and_addr2line_reads_them)
{
    static const char *const expected[][2] = {
        {"leak: 100000000 bytes in 1000 blocks", "leak_most"},
        {"leak: 1500 bytes in 3 blocks", "leak_some"},
        {"leak: 77 bytes in 1 block,", "leak_least"}};
    struct outcome outcome = RUN(WORDS(PLAY, "leak_from_three_sites"),
                                 .environment = LEAKS_REPORTED);
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    cr_assert_eq(occurrences(outcome.err, "leak: "), 3, "%s", outcome.err);
    const char *site = outcome.err;
    for (size_t i = 0; i < 3; i++) {
        site = strstr(site, expected[i][0]);
        cr_assert_not_null(site, "%s", outcome.err);
        const char *functions = functions_at(site);
        assert_contains(functions, expected[i][1]);
    }
}

Test(report, what_is_freed_or_reachable_is_no_leak)
{
    run_quietly(WORDS(PLAY, "leak_nothing"), LEAKS_REPORTED);
    run_quietly(WORDS(PLAY, "leak_nothing"),
                WORDS(PRELOAD, "FLIPGC_LEAKS=1", "FLIPGC_IGNORE_FREE=1"));
}

/* As those of coreutils do, to learn whether their output was written. */
Test(report, reaches_the_user_though_the_program_closes_stderr)
{
    struct outcome outcome = RUN(WORDS(PLAY, "leak_and_close_stderr"),
                                 .environment = LEAKS_REPORTED);
    cr_assert_eq(outcome.status, 0);
    assert_contains(outcome.err, "leak: 100000000 bytes");
}

Test(report, threads_and_children_work_meanwhile)
{
    struct outcome outcome =
        RUN(WORDS(PLAY, "works_across_fork_while_others_allocate"),
            .environment = LEAKS_REPORTED);
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
}
