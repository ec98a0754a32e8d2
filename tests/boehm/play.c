/* play_scenario would bring in libflipgc, which these programs do not know. */
#include "scenarios.h"

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    static const struct scenario list[] = {
        COMMON_SCENARIOS(LIST_SCENARIO) OWN_SCENARIOS(LIST_SCENARIO)
            FATAL_SCENARIOS(LIST_SCENARIO){NULL, NULL}};
    for (const struct scenario *each = list; each->name != NULL; each++) {
        if (argc < 2) {
            puts(each->name);
        } else if (strcmp(argv[1], each->name) == 0) {
            each->play();
            return 0;
        }
    }
    return argc >= 2;
}
