/* peak [scale]: builds 300 MB of chains and drops them.  Then it makes one
 * short-lived chain every 10 ms for five seconds, and prints its RSS as each
 * second ends.  It never calls gc_collect. */
#include "chains.h"

#include <unistd.h>

enum { CHAINS = 590000, SECONDS = 5, CHAINS_PER_SECOND = 100 };

static uint64_t seed = 1;

static void print_rss(int second)
{
    char line[128];
    FILE *statm = fopen("/proc/self/statm", "r");
    if (statm == NULL || fgets(line, sizeof line, statm) == NULL) {
        perror("/proc/self/statm");
        exit(1);
    }
    (void)fclose(statm);
    long pages = strtol(line + strcspn(line, " "), NULL, 10);
    printf("rss%d %ld\n", second, pages * sysconf(_SC_PAGESIZE));
}

/* Not inlined, so that main's frame never holds the table. */
__attribute__((noinline)) static struct totals build_and_drop(size_t chains)
{
    record **table = GC_NEW_REFS(record, chains);
    GC_ROOT(table);
    for (size_t i = 0; i < chains; i++)
        GC_SET(table[i], new_chain(&seed));
    print_rss(0);

    struct totals totals = {0, with_header(chains * sizeof *table)};
    for (size_t i = 0; i < chains; i++) {
        add_chain(&totals, table[i]);
        if (BY_HAND)
            free_chain(table[i]);
    }
    if (BY_HAND)
        free(table);
    return totals;
}

static void idle_for_a_second(uint64_t *checksum)
{
    for (int i = 0; i < CHAINS_PER_SECOND; i++) {
        record *chain = new_chain(&seed);
        *checksum += chain->stamp;
        if (BY_HAND)
            free_chain(chain);
        usleep(1000000 / CHAINS_PER_SECOND);
    }
}

int main(int argc, char **argv)
{
    start_heap();
    struct totals totals =
        build_and_drop(scaled(CHAINS, scale_argument(argc, argv)));
    for (int second = 1; second <= SECONDS; second++) {
        idle_for_a_second(&totals.checksum);
        print_rss(second);
    }
    report(totals.checksum, totals.live);
    return 0;
}
