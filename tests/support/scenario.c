#include "scenario.h"

#include "mode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MALLOC_LIBRARY BUILT(".libs/libflipgc-malloc.so")

int play_scenario(const struct scenario *list, size_t count, int argc,
                  char **argv)
{
    for (size_t i = 0; i < count; i++) {
        if (argc < 2) {
            puts(list[i].name);
        } else if (strcmp(argv[1], list[i].name) == 0) {
            start_in_mode();
            list[i].play();
            return EXIT_SUCCESS;
        }
    }
    if (argc < 2)
        return EXIT_SUCCESS;
    (void)fprintf(stderr, "no scenario is called %s\n", argv[1]);
    return EXIT_FAILURE;
}

void skip_scenario(const char *reason)
{
    (void)fputs(reason, stderr);
    _exit(SKIPPED);
}

struct outcome run_in_mode(const char *const *arguments)
{
    if (!mode_is_preloaded())
        return RUN(arguments);
    if (access(BUILT(".libs/libflipgc.so"), F_OK) != 0)
        return (struct outcome){.status = SKIPPED, .err = "a static build"};

    /* By default a block would be spared even if its root were missed. */
    return RUN(arguments, .environment = WORDS("LD_PRELOAD=" MALLOC_LIBRARY,
                                               "FLIPGC_RECLAIM=all"));
}
