#include "scenarios.h"

#include <criterion/criterion.h>

TestSuite(hiding, .timeout = 120);

#define TEST_SCENARIO(name)                                                    \
    Test(hiding, name)                                                         \
    {                                                                          \
        assert_plays(BUILT("tests/hiding/play"), #name);                       \
    }
SCENARIOS(TEST_SCENARIO)
