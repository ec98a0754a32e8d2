#include "scenes.h"

int main(int argc, char **argv)
{
    static const struct scenario list[] = {SCENES(LIST_SCENARIO)};
    return play_scenario(list, COUNT_OF(list), argc, argv);
}
