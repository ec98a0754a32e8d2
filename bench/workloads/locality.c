/* locality tree|lists: builds 1 GB in the order in which it will be walked,
 * and times a walk before a flip and after it. */
#include "workload.h"

#include <string.h>

enum { NODES = 1 << 25, TREE_DEPTH = 24, LISTS = 1 << 16, WALKS = 3 };

/* 32 bytes with its header.  A list is linked by `first` alone. */
typedef struct node {
    struct node *first, *second;
    size_t value;
} node;
GC_TYPE(node, first, second);

/* Nothing flips while these run, which main checks. */
static node *new_tree(int depth)
{
    node *tree = GC_NEW(node);
    tree->value = 1;
    if (depth > 0) {
        tree->first = new_tree(depth - 1);
        tree->second = new_tree(depth - 1);
    }
    return tree;
}

static node *new_list(size_t length)
{
    node *list = NULL;
    for (node **end = &list; length > 0; length--, end = &(*end)->first) {
        *end = GC_NEW(node);
        (*end)->value = 1;
    }
    return list;
}

static size_t sum_tree(const node *tree)
{
    if (tree->first == NULL)
        return tree->value;
    size_t first = sum_tree(tree->first);
    return tree->value + first + sum_tree(tree->second);
}

static size_t sum_list(const node *list)
{
    size_t sum = 0;
    for (; list != NULL; list = list->first)
        sum += list->value;
    return sum;
}

static double fastest_walk(node *const *heads, size_t count)
{
    double fastest = 0;
    for (int walk = 0; walk < WALKS; walk++) {
        double start = seconds_now();
        size_t sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += count == 1 ? sum_tree(heads[i]) + 1 : sum_list(heads[i]);
        double seconds = seconds_now() - start;
        if (sum != NODES)
            abort();
        if (walk == 0 || seconds < fastest)
            fastest = seconds;
    }
    return fastest;
}

int main(int argc, char **argv)
{
    start_heap();
    size_t bytes = NODES * with_header(sizeof(node));
    gc_set_option(GC_OPT_MIN_HEAP, 4 * bytes);
    size_t count = argc > 1 && strcmp(argv[1], "lists") == 0 ? LISTS : 1;
    node **heads = GC_NEW_REFS(node, count);
    GC_ROOT(heads);
    for (size_t i = 0; i < count; i++)
        heads[i] = count == 1 ? new_tree(TREE_DEPTH) : new_list(NODES / LISTS);
    if (gc_get_stat(GC_STAT_FLIPS) != 0) {
        (void)fputs("locality: a flip came before the first walk\n", stderr);
        return 1;
    }

    printf("fresh %.6f\n", fastest_walk(heads, count));
    gc_collect();
    printf("flipped %.6f\n", fastest_walk(heads, count));
    printf("copied %.3f\n",
           (double)gc_get_stat(GC_STAT_COPIED_BYTES) / (double)bytes);
    return 0;
}
