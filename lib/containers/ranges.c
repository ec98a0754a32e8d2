#include "containers/ranges.h"

/* Lets `range` sink from `at` to its place in a heap of `count`. */
static void sift_down(struct range *heap, size_t count, size_t at,
                      struct range range)
{
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].start > heap[child].start;
        if (heap[child].start <= range.start)
            break;
        heap[at] = heap[child];
    }
    heap[at] = range;
}

static void heapsort(struct range *all, size_t count)
{
    for (size_t i = count / 2; i-- > 0;)
        sift_down(all, count, i, all[i]);
    while (count-- > 1) {
        struct range last = all[count];
        all[count] = all[0];
        sift_down(all, count, 0, last);
    }
}

void fg_order_ranges(range_set *set)
{
    size_t kept = 0;
    heapsort(set->items, set->length);
    FOR_EACH (range, *set) {
        struct range *last = kept != 0 ? &set->items[kept - 1] : NULL;
        if (last != NULL && range->start < last->end)
            last->end = range->end > last->end ? range->end : last->end;
        else if (range->start < range->end)
            set->items[kept++] = *range;
    }
    set->length = kept;
}

const struct range *fg_range_from(const range_set *set, const char *address)
{
    size_t low = 0;
    for (size_t high = set->length; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (set->items[middle].end > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low < set->length ? &set->items[low] : NULL;
}
