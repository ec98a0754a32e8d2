#include "scenarios.h"

#include "support/mode.h"

#include <criterion/criterion.h>

#define PLAY BUILT("tests/world/play")

TestSuite(threads, .timeout = 120);

#define TEST_SCENARIO(name)                                                    \
    Test(threads, name)                                                        \
    {                                                                          \
        assert_plays(PLAY, #name);                                             \
    }
SCENARIOS(TEST_SCENARIO)

TestSuite(patience, .timeout = 120);

Test(patience, a_thread_that_cannot_be_stopped_only_delays_flips)
{
    if (mode_flags() != 0 || mode_is_preloaded())
        cr_skip_test("it waits for seconds, so one mode is enough");
    assert_plays(PLAY, "one_blocks_the_signal_by_system_call");
}

TestSuite(tools, .timeout = 120);

/* The tool is missing, or the system does not let it trace. */
static void skip_unless_it_runs(const char *const *command)
{
    if (mode_flags() != 0 || mode_is_preloaded())
        cr_skip_test("one mode is enough");
    if (RUN(command).status != 0)
        cr_skip_test("%s does not run here", command[0]);
}

#define STRACE "strace", "-f", "-o", "/dev/null"

Test(tools, strace_can_follow_the_threads)
{
    skip_unless_it_runs(WORDS(STRACE, PLAY));
    assert_plays(STRACE, PLAY, "one_spins");
}

#define GDB                                                                    \
    "gdb", "-nx", "-batch", "-return-child-result", "-ex",                     \
        "handle SIG33 nostop noprint pass", "-ex", "run", "--args"

Test(tools, gdb_can_run_the_program)
{
    skip_unless_it_runs(WORDS(GDB, PLAY));
    assert_plays(GDB, PLAY, "one_spins");
}
