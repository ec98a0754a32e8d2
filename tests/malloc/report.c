/* FLIPGC_LEAKS, and the options of flipgc(1) that build on it. */
#include "suite.h"

#include <signal.h>
#include <stdio.h>

#define LAUNCHER (BUILT("flipgc"))
#define LEAKER (BUILT("tests/malloc/leaker"))
#define LAUNCH(...) RUN(WORDS(LAUNCHER, __VA_ARGS__))

MALLOC_SUITE(report);

/* The functions of `play` that addr2line finds in one site's lines. */
static const char *functions_at(const char *site)
{
    static const char module[] = "/play+";
    const char *end = strstr(site + 1, "leak: ");
    char addresses[1000] = "";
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

Test(report, names_the_function_the_file_and_the_line)
{
    const char *line =
        RUN(WORDS("sed", "-n",
                  "/the line of the text/=", SOURCE("tests/malloc/leaker.c")))
            .out;
    char place[100];
    (void)snprintf(place, sizeof place, "tests/malloc/leaker.c:%s", line);
    const char *report = LAUNCH("--leaks", LEAKER, "list").err;
    assert_contains(report, "(new_text) at /");
    assert_contains(report, place);
    cr_assert_eq(occurrences(report, "(main) at "), 3, "%s", report);
}

Test(report, without_addr2line_it_has_functions_and_says_why)
{
    const char *report = RUN(WORDS(LAUNCHER, "--leaks", LEAKER, "list"),
                             .environment = WORDS("PATH=/nowhere"))
                             .err;
    assert_contains(report, "(new_text)\n");
    assert_contains(report, "install binutils");
}

static void assert_leaks(const char *report, const char *const *expected)
{
    size_t count = 0;
    for (const char *rest = report; expected[count] != NULL; count++) {
        rest = strstr(rest, expected[count]);
        cr_assert_not_null(rest, "no \"%s\" in: %s", expected[count], report);
    }
    cr_assert_eq(occurrences(report, "leak: "), count, "%s", report);
}

#define LIST_LEAKS                                                             \
    "leak: 16 bytes in 1 block, direct",                                       \
        "leak: 100 bytes in 1 block, indirect",                                \
        "leak: 48 bytes in 3 blocks, indirect"
#define RING_LEAKS                                                             \
    "leak: 16 bytes in 1 block, direct",                                       \
        "leak: 100 bytes in 1 block, indirect",                                \
        "leak: 64 bytes in 4 blocks, indirect"

Test(report, each_direct_leak_comes_before_what_it_leads_to)
{
    assert_leaks(LAUNCH("--leaks", LEAKER, "list", "ring").err,
                 WORDS(RING_LEAKS, LIST_LEAKS));
}

Test(report, at_a_call_of_exit_only_the_running_functions_hold_blocks)
{
    assert_leaks(LAUNCH("--leaks", LEAKER, "exit").err, WORDS(LIST_LEAKS));
}

Test(report, a_word_that_a_freed_block_held_hides_nothing)
{
    assert_leaks(LAUNCH("--leaks", LEAKER, "stale").err,
                 WORDS("leak: 100 bytes in 1 block, direct"));
}

Test(report, the_stack_of_a_thread_that_has_ended_hides_nothing)
{
    assert_leaks(LAUNCH("--leaks", LEAKER, "thread").err, WORDS(LIST_LEAKS));
}

Test(report, recursion_does_not_multiply_sites)
{
    assert_leaks(LAUNCH("--leaks", LEAKER, "tree").err,
                 WORDS("leak: 102400 bytes in 1024 blocks"));
}

Test(report, says_why_there_is_none_under_a_seccomp_filter)
{
    assert_contains(LAUNCH("--leaks", LEAKER, "filter", "list").err,
                    "no leak report");
}

static int status_of(const char *script)
{
    return LAUNCH("--leaks", "--error-exitcode=23", "sh", "-c", script, LEAKER)
        .status;
}

Test(report, the_status_tells_of_a_leak_in_any_process)
{
    cr_assert_eq(status_of("exec \"$0\" list"), 23);
    cr_assert_eq(status_of("\"$0\" list || kill $$"), 23);
    cr_assert_eq(status_of("exec \"$0\""), 0);
    cr_assert_eq(status_of("exit 7"), 7);
    cr_assert_eq(status_of("(kill $PPID); exec sleep 60"), 128 + SIGTERM);
    cr_assert_eq(LAUNCH("--error-exitcode=9", "no-such-program").status, 127);
    cr_assert_eq(LAUNCH("--error-exitcode=256", LEAKER).status, 125);
}

/* The file is named relative to a folder that the program leaves. */
static struct outcome suppressing(const char *text, const char *command)
{
    char script[300];
    (void)snprintf(script, sizeof script,
                   "cd \"$(mktemp -d)\" && cat >list && %s --error-exitcode=23 "
                   "\"$1\" list ring;"
                   "status=$?; rm -r \"$PWD\"; exit $status",
                   command);
    return RUN(WORDS("sh", "-c", script, LAUNCHER, LEAKER), .input = text);
}

#define BY_FLAG "\"$0\" --suppressions=list"

Test(report, a_suppression_covers_what_its_leak_leads_to)
{
    for (const char *const *text =
             WORDS("leak:leak_ring", "leak:^leak*ing$\n",
                   "\xef\xbb\xbf# known\r\n\r\n  leak:_rin "
                   "\r\nleak:^list\r\nleak:leak_$");
         *text != NULL; text++) {
        struct outcome outcome = suppressing(*text, BY_FLAG);
        cr_assert_eq(outcome.status, 23, "%s", outcome.err);
        assert_leaks(outcome.err, WORDS(LIST_LEAKS));
    }
}

Test(report, a_suppression_may_name_a_file_or_a_module)
{
    struct outcome outcomes[] = {
        suppressing("leak:malloc/leaker.c", BY_FLAG),
        suppressing("leak:/leaker$",
                    "LSAN_OPTIONS='a=\"b c\":suppressions=list,d=1' \"$0\"")};
    for (size_t i = 0; i < 2; i++) {
        cr_assert_str_empty(outcomes[i].err, "%s", outcomes[i].err);
        cr_assert_eq(outcomes[i].status, 0);
    }
}

Test(report, bad_suppressions_stop_the_run_before_it_starts)
{
    for (const char *const *text =
             WORDS("#\nrace:x", "\nleak:", "\nleak:a\rleak:b\r");
         *text != NULL; text++) {
        struct outcome outcome = suppressing(*text, BY_FLAG);
        cr_assert_eq(outcome.status, 125);
        assert_contains(outcome.err, "flipgc: list:2: ");
    }
    assert_contains(LAUNCH("--suppressions=/no/such", LEAKER).err, "/no/such");
}

/* Runs `question` on an idle server that has had two requests.  In it $0 is the
 * launcher and $pid the server. */
static struct outcome ask_server(const char *start, const char *question)
{
    char script[600];
    (void)snprintf(
        script, sizeof script,
        "cd \"$(mktemp -d)\" && mkfifo in out || exit\n"
        "\"$0\" %s serve <in >out 2>/dev/null &\n"
        "exec 3>in 4<out; printf '\\n\\n' >&3; read pid <&4; read pid <&4\n"
        "%s; status=$?\n"
        "echo >&3; read pid <&4 || status=99\n"
        "exec 3>&-; cat <&4; rm -r \"$PWD\"; exit $status",
        start, question);
    return RUN(WORDS("sh", "-c", script, LAUNCHER, LEAKER));
}

Test(report, a_running_server_tells_what_is_live_and_what_has_leaked)
{
    struct outcome outcome =
        ask_server("--profile \"$1\" daemon",
                   "\"$0\" --folded=$pid && \"$0\" --report $pid");
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    assert_contains(outcome.out, "live;main;serve;keep_buffer 3145728\n");
    assert_contains(outcome.out, "leaked;main;serve;leak_list;new_text 200\n");
    assert_contains(outcome.out, "leak: 32 bytes in 2 blocks, direct");
}

Test(report, pprof_reads_the_profile)
{
    if (RUN(WORDS("go", "tool", "-n", "pprof")).status != 0)
        cr_skip_test("no go tool pprof");
    struct outcome outcome = ask_server(
        "--profile \"$1\"",
        "\"$0\" --pprof=$pid >heap && for kind in leaked live; do\n"
        "go tool pprof -top -unit=B -sample_index=${kind}_space heap |\n"
        "awk -v kind=$kind '{ print kind, $1, $NF }'; done");
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    assert_contains(outcome.out, "leaked 200B new_text\n");
    assert_contains(outcome.out, "leaked 96B new_link\n");
    assert_contains(outcome.out, "live 3145728B keep_buffer\n");
}

Test(report, a_server_with_no_profile_is_left_alone)
{
    struct outcome outcome =
        ask_server("--leaks \"$1\"", "\"$0\" --folded=$pid");
    cr_assert_eq(outcome.status, 125);
    assert_contains(outcome.err, "start it with 'flipgc --profile'");
}

Test(report, the_profiles_thread_does_not_keep_a_process_alive)
{
    cr_assert_eq(
        RUN(WORDS(LAUNCHER, "--profile", LEAKER, "orphan"), .seconds = 20)
            .status,
        0);
}
