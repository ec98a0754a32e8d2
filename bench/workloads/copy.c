/* copy size: the bytes per second at which flips copy a tree of about 64 MB,
 * in nodes of that size, and at which memcpy copies as much. */
#include "workload.h"

#include <string.h>

enum { LIVE_BYTES = 64 << 20, WARM_UP_ROUNDS = 2, ROUNDS = 5 };

typedef struct node {
    struct node *left, *right;
    char data[];
} node;
GC_TYPE(node, left, right);

static node *new_tree(size_t nodes, size_t size)
{
    if (nodes == 0)
        return NULL;
    node *tree = GC_NEW_FLEX(node, data, size - sizeof(node));
    GC_ROOT(tree);
    GC_SET(tree->left, new_tree(nodes / 2, size));
    GC_SET(tree->right, new_tree((nodes - 1) / 2, size));
    return tree;
}

/* Not gc_collect, which gives to-space back and so pays for it anew. */
static void allocate_through_flips(uint64_t flips)
{
    uint64_t last = gc_get_stat(GC_STAT_FLIPS) + flips;
    while (gc_get_stat(GC_STAT_FLIPS) < last)
        gc_malloc_atomic(1000);
}

static double flip_rate(size_t size)
{
    node *tree = new_tree(LIVE_BYTES / with_header(size), size);
    GC_ROOT(tree);
    allocate_through_flips(WARM_UP_ROUNDS);
    uint64_t bytes = gc_get_stat(GC_STAT_COPIED_BYTES);
    uint64_t pause = gc_get_stat(GC_STAT_PAUSE_TOTAL_NS);
    allocate_through_flips(ROUNDS);
    return (double)(gc_get_stat(GC_STAT_COPIED_BYTES) - bytes) * 1e9 /
           (double)(gc_get_stat(GC_STAT_PAUSE_TOTAL_NS) - pause);
}

static void copy_back_and_forth(char *halves, int rounds)
{
    for (int i = 0; i < rounds; i++) {
        memcpy(i % 2 == 0 ? halves : halves + LIVE_BYTES,
               i % 2 == 0 ? halves + LIVE_BYTES : halves, LIVE_BYTES);
        __asm__ volatile("" : : "r"(halves) : "memory");
    }
}

/* In the collector's memory, so that the pages are of the same size. */
static double memcpy_rate(void)
{
    char *halves = gc_malloc_atomic(2 * (size_t)LIVE_BYTES);
    copy_back_and_forth(halves, WARM_UP_ROUNDS);
    double start = seconds_now();
    copy_back_and_forth(halves, ROUNDS);
    return (double)ROUNDS * LIVE_BYTES / (seconds_now() - start);
}

int main(int argc, char **argv)
{
    start_heap();
    size_t size = count_argument(argc, argv, 1);
    printf("flip %.0f\n", flip_rate(size < sizeof(node) ? sizeof(node) : size));
    printf("memcpy %.0f\n", memcpy_rate());
    return 0;
}
