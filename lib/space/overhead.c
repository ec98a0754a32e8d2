#include "space/overhead.h"

#include "space/space.h"

static size_t total;

void fg_set_overhead(size_t *account, size_t bytes)
{
    size_t growth = excess(bytes, *account);
    total += bytes - *account;
    fg_footprint.used += bytes - *account;
    fg_generations.spent += growth;
    *account = bytes;
    if (growth != 0)
        fg_trim_heap(excess(fg_footprint.limit, fg_footprint.used));
}

bool fg_overhead_may_grow(void)
{
    return total < fg_footprint.limit;
}
