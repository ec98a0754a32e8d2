/* Seeded random graphs of every kind of object, checked against the model. */
#include "support/scenario.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define PLAY BUILT("tests/model/play")

TestSuite(model, .timeout = 120);

Test(model, one_thread)
{
    assert_plays(PLAY, "1", "1", "4", "15000");
}

Test(model, four_threads)
{
    assert_plays(PLAY, "4", "11", "2", "8000");
}

Test(model, verifying_raises_no_alarm)
{
    setenv("FLIPGC_VERIFY", "1", 1);
    assert_plays(PLAY, "1", "21", "2", "4000");
    assert_plays(PLAY, "3", "31", "2", "2000");
}
