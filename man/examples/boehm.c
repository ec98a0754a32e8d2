/* A program for Boehm's collector, which knows nothing of flipgc.
 *
 *     cc boehm.c -lgc -o boehm
 *     ./boehm; flipgc --boehm --log ./boehm */
#include <gc.h>
#include <stdio.h>
#include <stdlib.h>

struct tree {
    struct tree *left, *right;
};

static struct tree *grow(int depth)
{
    struct tree *tree = GC_NEW(struct tree);
    if (tree == NULL)
        exit(EXIT_FAILURE);
    if (depth > 0)
        *tree = (struct tree){grow(depth - 1), grow(depth - 1)};
    return tree;
}

static long count(const struct tree *tree)
{
    return tree == NULL ? 0 : 1 + count(tree->left) + count(tree->right);
}

int main(void)
{
    GC_INIT();
    long nodes = 0;
    for (int i = 0; i < 12; i++)
        nodes += count(grow(16));
    printf("%ld nodes\n", nodes);
    return EXIT_SUCCESS;
}
