/* Usage: play THREADS FIRST_SEED SEEDS LENGTH
 *
 * Runs scripts of LENGTH bytes in the mode of TEST_MODE, and says which seed
 * each has before it starts. */
#include "model.h"

#include "support/mode.h"
#include "support/require.h"

#include <flipgc.h>

int main(int argc, char **argv)
{
    REQUIRE(argc == 5);
    size_t threads = strtoul(argv[1], NULL, 10);
    uint64_t first = strtoul(argv[2], NULL, 10);
    uint64_t end = first + strtoul(argv[3], NULL, 10);
    size_t length = strtoul(argv[4], NULL, 10);
    start_in_mode();
    for (uint64_t seed = first; seed < end; seed++) {
        (void)fprintf(stderr, "seed %ju\n", (uintmax_t)seed);
        if (threads > 1)
            run_scripts_together(threads, seed * SEATS, length);
        else
            run_script((struct script){length, NULL, {seed * SEATS}}, 0, ALONE);
    }
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) > end - first);
    return EXIT_SUCCESS;
}
