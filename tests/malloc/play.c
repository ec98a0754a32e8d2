#include "scenarios.h"

#include <flipgc.h>
#include <string.h>

void *patterned(size_t size)
{
    void *block = malloc(size);
    REQUIRE(block != NULL);
    fill_pattern(block, size, size);
    return block;
}

void collect_and_overwrite(size_t size)
{
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    scrub_stack();
    gc_collect();
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) > flips);
    for (size_t total = 0; total < 8 * MB; total += size)
        REQUIRE(calloc(1, size) != NULL);
}

int main(int argc, char **argv)
{
    static const struct scenario list[] = {SCENARIOS(LIST_SCENARIO)};
    return play_scenario(list, COUNT_OF(list), argc, argv);
}
