/* sort [scale]: an old array of 20,000 pointers is merge-sorted 700 times, by
 * new keys each time.  Nearly all the work is stores through the barrier.  The
 * scale changes the length of the array. */
#include "workload.h"

enum { ITEMS = 20000, SORTS = 700 };

typedef struct item {
    size_t key;
    size_t serial;
} item;
GC_TYPE(item);

static void merge_sort(item **items, item **scratch, size_t count)
{
    if (count < 2)
        return;
    size_t half = count / 2;
    merge_sort(items, scratch, half);
    merge_sort(items + half, scratch, count - half);

    for (size_t i = 0; i < half; i++)
        GC_SET(scratch[i], items[i]);
    size_t left = 0;
    size_t right = half;
    for (size_t out = 0; left < half; out++) {
        if (right < count && items[right]->key < scratch[left]->key)
            GC_SET(items[out], items[right++]);
        else
            GC_SET(items[out], scratch[left++]);
    }
}

static void sort(item **items, size_t count)
{
    GC_ROOT(items);
    item **scratch = GC_NEW_REFS(item, count / 2 + 1);
    merge_sort(items, scratch, count);
    if (BY_HAND)
        free(scratch);
}

int main(int argc, char **argv)
{
    start_heap();
    size_t count = scaled(ITEMS, scale_argument(argc, argv));
    item **items = GC_NEW_REFS(item, count);
    GC_ROOT(items);
    for (size_t i = 0; i < count; i++) {
        GC_SET(items[i], GC_NEW(item));
        items[i]->serial = i;
    }
    gc_collect();

    uint64_t seed = 1;
    uint64_t sum = 0;
    for (int round = 0; round < SORTS; round++) {
        for (size_t i = 0; i < count; i++)
            items[i]->key = random_below(&seed, UINT32_MAX);
        sort(items, count);
        for (size_t i = 0; i < count; i++) {
            if (i > 0 && items[i - 1]->key > items[i]->key)
                abort();
            sum = sum * 31 + items[i]->serial;
        }
    }
    report(sum, with_header(count * sizeof(item *)) +
                    count * with_header(sizeof(item)));
    return 0;
}
