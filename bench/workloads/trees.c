/* trees [scale [threads]]: one tree of depth 18 is kept, while trees of depth
 * 4, 6 ... 18 are built, walked and dropped, about 8M nodes per depth.  At a
 * larger scale each tree is that many joined, and each halving of the scale
 * takes one off the depths.  Every thread does it all. */
#include "workload.h"

#include <pthread.h>

enum { LEAST_DEPTH = 4, KEPT_DEPTH = 18, DEEPEST_TREES = 16 };
enum { MAX_THREADS = 256 };

typedef struct node {
    struct node *left, *right;
} node;
GC_TYPE(node, left, right);

struct job {
    pthread_t thread;
    int kept_depth;
    size_t joined;
    size_t nodes_walked;
};

static node *new_tree(int depth)
{
    if (depth == 0) {
        node *leaf = GC_NEW(node);
        *leaf = (node){NULL, NULL};
        return leaf;
    }
    node *left = new_tree(depth - 1);
    node *right = NULL;
    GC_ROOT(left, right);
    right = new_tree(depth - 1);
    node *tree = GC_NEW(node);
    *tree = (node){left, right};
    return tree;
}

static node *new_forest(int depth, size_t trees)
{
    node *forest = new_tree(depth);
    node *tree = NULL;
    GC_ROOT(forest, tree);
    for (size_t i = 1; i < trees; i++) {
        tree = new_tree(depth);
        node *joined = GC_NEW(node);
        *joined = (node){forest, tree};
        forest = joined;
    }
    return forest;
}

static size_t count_nodes(const node *tree)
{
    if (tree->left == NULL)
        return 1;
    return 1 + count_nodes(tree->left) + count_nodes(tree->right);
}

static void free_tree(node *tree)
{
    if (tree->left != NULL) {
        free_tree(tree->left);
        free_tree(tree->right);
    }
    free(tree);
}

static size_t build_walk_and_drop(int depth, size_t joined)
{
    node *forest = new_forest(depth, joined);
    size_t nodes = count_nodes(forest);
    if (BY_HAND)
        free_tree(forest);
    return nodes;
}

static void *run(void *argument)
{
    struct job *job = argument;
    node *kept = new_forest(job->kept_depth, job->joined);
    GC_ROOT(kept);
    size_t nodes = 0;
    for (int depth = LEAST_DEPTH; depth <= job->kept_depth; depth += 2)
        for (int i = 0; i < DEEPEST_TREES << (job->kept_depth - depth); i++)
            nodes += build_walk_and_drop(depth, job->joined);
    job->nodes_walked = nodes + count_nodes(kept);
    return NULL;
}

int main(int argc, char **argv)
{
    start_heap();
    double scale = scale_argument(argc, argv);
    int depth = scaled_depth(KEPT_DEPTH, scale);
    size_t joined = scaled(1, scale);
    size_t threads = count_argument(argc, argv, 2);
    static struct job jobs[MAX_THREADS];
    if (threads > MAX_THREADS)
        threads = MAX_THREADS;
    for (size_t i = 0; i < threads; i++) {
        jobs[i] = (struct job){.kept_depth = depth, .joined = joined};
        if (i > 0 && pthread_create(&jobs[i].thread, NULL, run, &jobs[i]) != 0)
            abort();
    }
    run(&jobs[0]);

    size_t nodes = jobs[0].nodes_walked;
    for (size_t i = 1; i < threads; i++) {
        pthread_join(jobs[i].thread, NULL);
        nodes += jobs[i].nodes_walked;
    }
    size_t deepest = joined * with_header(sizeof(node)) << (depth + 1);
    report(nodes, threads * 2 * deepest);
    return 0;
}
