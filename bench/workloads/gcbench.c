/* gcbench [scale]: the workload of Ellis, Kovac and Boehm's GCBench.  A tree of
 * depth 16 and 500,000 doubles are kept, while trees of depth 4, 6 ... 16 are
 * built from the top and from the bottom, 1M nodes each way per depth.  Here
 * each node is followed by a piece of garbage of a random size, so survivors
 * lie among holes.  The heap is fixed, so no first tree stretches it. */
#include "workload.h"

enum { LEAST_DEPTH = 4, KEPT_DEPTH = 16, DEEPEST_TREES = 8, DOUBLES = 500000 };
enum { MOST_GARBAGE = 1024 };

typedef struct node {
    struct node *left, *right;
    int i, j;
} node;
GC_TYPE(node, left, right);

static uint64_t seed = 1;

/* Half the pieces have up to 16 bytes, a quarter up to 32, and so on. */
static void make_garbage(void)
{
    size_t most = 16;
    for (size_t coins = random_below(&seed, MOST_GARBAGE);
         coins % 2 == 1 && most < MOST_GARBAGE; coins /= 2)
        most *= 2;
    volatile char *garbage =
        gc_malloc_atomic(random_between(&seed, most / 2, most));
    garbage[0] = 1;
}

static node *new_node(node *left, node *right)
{
    GC_ROOT(left, right);
    make_garbage();
    node *n = GC_NEW(node);
    *n = (node){left, right, 1, 0};
    return n;
}

static void populate(node *tree, int depth)
{
    if (depth == 0)
        return;
    GC_ROOT(tree);
    GC_SET(tree->left, new_node(NULL, NULL));
    GC_SET(tree->right, new_node(NULL, NULL));
    populate(tree->left, depth - 1);
    populate(tree->right, depth - 1);
}

static node *top_down(int depth)
{
    node *tree = new_node(NULL, NULL);
    GC_ROOT(tree);
    populate(tree, depth);
    return tree;
}

static node *bottom_up(int depth)
{
    if (depth == 0)
        return new_node(NULL, NULL);
    node *left = bottom_up(depth - 1);
    GC_ROOT(left);
    node *right = bottom_up(depth - 1);
    return new_node(left, right);
}

static size_t count_nodes(const node *tree)
{
    if (tree == NULL)
        return 0;
    return (size_t)tree->i + count_nodes(tree->left) + count_nodes(tree->right);
}

static size_t build_and_drop(node *(*build)(int depth), int depth, int trees)
{
    size_t nodes = 0;
    for (int i = 0; i < trees; i++)
        nodes += count_nodes(build(depth));
    return nodes;
}

int main(int argc, char **argv)
{
    start_heap();
    double scale = scale_argument(argc, argv);
    int kept_depth = scaled_depth(KEPT_DEPTH, scale);
    size_t doubles = scaled(DOUBLES, scale);
    node *kept = top_down(kept_depth);
    double *array = NULL;
    GC_ROOT(kept, array);
    array = gc_malloc_atomic(doubles * sizeof *array);
    for (size_t i = 0; i < doubles; i++)
        array[i] = 1 / (double)(i + 1);

    size_t nodes = 0;
    for (int depth = kept_depth % 2 + LEAST_DEPTH; depth <= kept_depth;
         depth += 2) {
        int trees = DEEPEST_TREES << (kept_depth - depth);
        nodes += build_and_drop(top_down, depth, trees);
        nodes += build_and_drop(bottom_up, depth, trees);
    }

    if (array[doubles - 1] != 1 / (double)doubles)
        abort();
    size_t kept_nodes = count_nodes(kept);
    report(nodes + kept_nodes, 2 * kept_nodes * with_header(sizeof(node)) +
                                   with_header(doubles * sizeof *array));
    return 0;
}
