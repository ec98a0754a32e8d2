#include "scenarios.h"

#include "support/mode.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(hiding, .timeout = 120);

#define TEST_SCENARIO(name)                                                    \
    Test(hiding, name)                                                         \
    {                                                                          \
        assert_plays(BUILT("tests/roots/play"), #name);                        \
    }
SCENARIOS(TEST_SCENARIO)

TestSuite(lacking, .timeout = 120);

/* The other ways to find the written pages, and to read them. */
static void play_mappings_without(const char *calls)
{
    if (mode_flags() != 0 || mode_is_preloaded())
        cr_skip_test("one mode is enough");
    setenv("TEST_LACKS", calls, 1);
#define PLAY_SCENARIO(name) assert_plays(BUILT("tests/roots/play"), #name);
    MAPPING_SCENARIOS(PLAY_SCENARIO)
}

Test(lacking, a_kernel_before_6_7)
{
    play_mappings_without("ioctl");
}

Test(lacking, a_sandbox_without_process_vm_readv)
{
    play_mappings_without("process_vm_readv");
}
