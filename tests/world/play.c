#include "scenarios.h"

#include "support/require.h"

int main(int argc, char **argv)
{
    static const struct scenario list[] = {SCENARIOS(LIST_SCENARIO)
                                               SLOW_SCENARIOS(LIST_SCENARIO)};
    return play_scenario(list, COUNT_OF(list), argc, argv);
}
