#include "heap/paging.h"

#include "os/memory.h"

/* The least that is worth judging, and the most of one range that is. */
#define LEAST_SAMPLE (3 * MB / 2)
#define LARGEST_SAMPLE (16 * MB)

#define LEAST_GRANT (8 * MB)

static FG_UNSCANNED struct {
    struct range samples[64];
    size_t count;
    size_t sampled; /* bytes */
    size_t credit;  /* bytes that may yet have huge pages */
} paging;

/* The middle of a sparse block is the part that is least likely to be used. */
static bool samples_are_dense(void)
{
    size_t size = 0;
    size_t resident = 0;
    for (size_t i = 0; i < paging.count; i++) {
        struct range range = paging.samples[i];
        size_t margin = round_down(
            excess(range_size(range), LARGEST_SAMPLE) / 2, fg_system_page());
        range = (struct range){range.start + margin, range.end - margin};
        size += range_size(range);
        resident += fg_resident_bytes(range, 0);
    }
    return resident >= size / 4 * 3;
}

/* A program that changes its ways wastes at most what was granted. */
bool fg_grant_huge_pages(size_t size, size_t used)
{
    if (paging.credit < size && paging.sampled >= LEAST_SAMPLE) {
        paging.credit =
            samples_are_dense() ? max_size(LEAST_GRANT, used / 4) : 0;
        paging.count = paging.sampled = 0;
    }
    if (paging.credit < size)
        return false;
    paging.credit -= size;
    return true;
}

void fg_sample_small_pages(struct range range)
{
    if (paging.count != 0 &&
        paging.samples[paging.count - 1].end == range.start)
        paging.samples[paging.count - 1].end = range.end;
    else if (paging.count < COUNT_OF(paging.samples))
        paging.samples[paging.count++] = range;
    else if (paging.sampled >= LEAST_SAMPLE)
        return;
    paging.sampled += range_size(range);
}
