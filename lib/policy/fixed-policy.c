#include "policy/fixed-policy.h"

#include "heap/block.h"

#define LEAST_SPARE (16 * MB)
#define MOST_SPARE (64 * MB)

size_t fg_fixed_budget;

/* A program that keeps taking back what was trimmed gets to keep more, if that
 * can be enough. */
void fg_trim_after_free(void)
{
    static size_t spare = LEAST_SPARE;
    static size_t left_by_trim = SIZE_MAX;
    size_t held = fg_footprint.used + fg_footprint.dirty;
    if (fg_footprint.dirty <= spare + fg_footprint.used)
        return;
    if (excess(held, left_by_trim) > LEAST_SPARE / 4)
        spare =
            held > MOST_SPARE ? LEAST_SPARE : min_size(2 * spare, MOST_SPARE);
    if (fg_footprint.dirty > spare + fg_footprint.used) {
        fg_trim_heap((spare + fg_footprint.used) / 2);
        left_by_trim = fg_footprint.used + fg_footprint.dirty;
    }
}
