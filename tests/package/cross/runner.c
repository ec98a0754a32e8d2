/* Usage: SUITE [PATTERN...]
 * Runs each test in a child, but for those whose suite/name matches a pattern.
 * Linked with --wrap=run_command, it also starts our programs through qemu. */
#include "criterion/criterion.h"

#include "support/process.h"
#include "support/require.h"

#include <fnmatch.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SKIPPED = 77, SECONDS = 300, MOST_ARGUMENTS = 32 };
enum verdict { PASS, FAIL, SKIP, VERDICTS };

static struct test *tests;
static bool has_failed;

struct outcome __real_run_command(struct command command) __attribute__((weak));
struct outcome __wrap_run_command(struct command command);

struct outcome __wrap_run_command(struct command command)
{
    const char *arguments[MOST_ARGUMENTS] = {"qemu-aarch64"};
    if (command.arguments[0][0] == '/') {
        for (size_t i = 0; command.arguments[i] != NULL; i++) {
            REQUIRE(i + 2 < MOST_ARGUMENTS);
            arguments[i + 1] = command.arguments[i];
        }
        command.arguments = arguments;
    }
    return __real_run_command(command);
}

void add_test(struct test *test)
{
    test->next = tests;
    tests = test;
}

void fail_test(const char *file, int line, bool at_once)
{
    fprintf(stderr, "%s:%d: the assertion failed\n", file, line);
    has_failed = true;
    if (at_once)
        _exit(EXIT_FAILURE);
}

void skip_test(void)
{
    _exit(SKIPPED);
}

static struct test_options options_of_suite(const char *suite)
{
    for (const struct test *test = tests; test != NULL; test = test->next)
        if (test->body == NULL && strcmp(test->suite, suite) == 0)
            return test->options;
    return (struct test_options){0};
}

static void call(void (*function)(void))
{
    if (function != NULL)
        function();
}

static enum verdict run(const struct test *test)
{
    pid_t child = fork();
    if (child == 0) {
        struct test_options suite = options_of_suite(test->suite);
        alarm(SECONDS);
        call(suite.init);
        call(test->options.init);
        test->body();
        call(test->options.fini);
        call(suite.fini);
        exit(has_failed ? EXIT_FAILURE : EXIT_SUCCESS);
    }
    int status = 0;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child);
    if (WIFSIGNALED(status))
        return WTERMSIG(status) == test->options.signal ? PASS : FAIL;
    if (WEXITSTATUS(status) == SKIPPED)
        return SKIP;
    return test->options.signal == 0 &&
                   WEXITSTATUS(status) == test->options.exit_code
               ? PASS
               : FAIL;
}

static bool matches_any(char **patterns, const char *name)
{
    while (*patterns != NULL && fnmatch(*patterns, name, 0) != 0)
        patterns++;
    return *patterns != NULL;
}

int main(int argc, char **argv)
{
    REQUIRE(argc > 0);
    int counts[VERDICTS] = {0};
    for (const struct test *test = tests; test != NULL; test = test->next) {
        if (test->body == NULL)
            continue;
        char name[256];
        snprintf(name, sizeof name, "%s/%s", test->suite, test->name);
        enum verdict verdict = matches_any(argv + 1, name) ? SKIP : run(test);
        if (verdict == FAIL)
            fprintf(stderr, "failed: %s\n", name);
        counts[verdict]++;
    }
    printf("%d passed, %d failed, %d left out\n", counts[PASS], counts[FAIL],
           counts[SKIP]);
    return counts[FAIL] > 0 || counts[PASS] == 0;
}
