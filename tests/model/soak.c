/* Usage: soak SECONDS
 *
 * Threads come and go and run scripts, while the main thread keeps replacing
 * parts of a large graph.  The resident set must stay flat: its peak may not
 * rise by much after the first third of the time. */
#include "model.h"

#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/thread.h"

#include <time.h>

enum { TREES = 256, DEPTH = 9, REPORTS = 12 };

static _Atomic bool is_over;

static void *run_scripts(void *unused)
{
    for (uint64_t round = 0; !is_over; round++)
        run_scripts_together(2 + round % 3, round * SEATS, 3000);
    return unused;
}

static node **trees;

static void replace_trees_until(time_t end, struct rng *rng)
{
    while (time(NULL) < end) {
        long index = (long)random_below(rng, TREES);
        REQUIRE(trees[index] == NULL || is_tree(trees[index], DEPTH, index));
        GC_SET(trees[index], make_tree(DEPTH, index));
    }
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    long seconds = strtol(argv[1], NULL, 10);
    start_in_mode();
    GC_ROOT(trees);
    trees = GC_NEW_REFS(node, TREES);
    pthread_t thread = spawn(run_scripts, NULL);
    struct rng rng = {1};
    time_t start = time(NULL);
    size_t early_peak = 0;
    for (long report = 1; report <= REPORTS; report++) {
        replace_trees_until(start + seconds * report / REPORTS, &rng);
        if (report == REPORTS / 3)
            early_peak = peak_resident_bytes();
        printf("%5ld s %9ju flips %5zu MB resident, %zu at most\n",
               (long)(time(NULL) - start),
               (uintmax_t)gc_get_stat(GC_STAT_FLIPS), resident_bytes() / MB,
               peak_resident_bytes() / MB);
        (void)fflush(stdout);
    }
    is_over = true;
    join(thread);
    REQUIRE(peak_resident_bytes() < early_peak + early_peak / 4 + 8 * MB);
    return EXIT_SUCCESS;
}
