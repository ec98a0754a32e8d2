#include "scenarios.h"

#include <criterion/criterion.h>

#define PLAY BUILT("tests/process/play")

TestSuite(process, .timeout = 120);

/* Unless everything unreachable is reclaimed, a lost block would not show. */
static void play_in(const char *mode, const char *scenario)
{
    setenv("FLIPGC_RECLAIM", "all", 1);
    setenv("TEST_MODE", mode, 1);
    assert_plays(PLAY, scenario);
}

#define TEST_WITH_EITHER(name)                                                 \
    Test(process, name)                                                        \
    {                                                                          \
        play_in("default", #name);                                             \
        play_in("precise-generational", #name);                                \
        play_in("preloaded", #name);                                           \
    }
WITH_EITHER(TEST_WITH_EITHER)

#define TEST_WITH_MALLOC(name)                                                 \
    Test(process, name)                                                        \
    {                                                                          \
        play_in("preloaded", #name);                                           \
    }
WITH_MALLOC(TEST_WITH_MALLOC)
