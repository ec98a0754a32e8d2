#include "nodes.h"

#include "memory.h"
#include "mode.h"
#include "require.h"

node *make_node(node *left, node *right, long key)
{
    GC_ROOT(left, right);
    node *made = uses_malloc ? malloc(sizeof *made) : GC_NEW(node);
    REQUIRE(made != NULL);
    *made = (node){left, right, key};
    return made;
}

node *make_list(long length)
{
    node *list = NULL;
    while (length-- > 0)
        list = make_node(NULL, list, length);
    return list;
}

bool is_list(const node *list, long length)
{
    long seen = 0;
    for (; list != NULL && list->key == seen; list = list->right)
        seen++;
    return list == NULL && seen == length;
}

node *make_tree(int depth, long key)
{
    if (depth == 0)
        return make_node(NULL, NULL, key);
    node *left = make_tree(depth - 1, 2 * key);
    GC_ROOT(left);
    node *right = make_tree(depth - 1, 2 * key + 1);
    return make_node(left, right, key);
}

bool is_tree(const node *tree, int depth, long key)
{
    if (tree == NULL || tree->key != key)
        return false;
    if (depth == 0)
        return tree->left == NULL && tree->right == NULL;
    return is_tree(tree->left, depth - 1, 2 * key) &&
           is_tree(tree->right, depth - 1, 2 * key + 1);
}

void make_garbage(size_t bytes)
{
    for (size_t made = 0; made < bytes; made += NODE_BYTES)
        make_node(NULL, NULL, -1);
}

void allocate_through_flips(unsigned count)
{
    uint64_t goal = gc_get_stat(GC_STAT_FLIPS) + count;
    for (size_t made = 0; gc_get_stat(GC_STAT_FLIPS) < goal; made += 64 * KB) {
        REQUIRE(made < count * (2 * GB));
        make_garbage(64 * KB);
    }
}

void hasten_flip(void)
{
    uint64_t before = gc_get_stat(GC_STAT_FLIPS);
    for (size_t made = 0; gc_get_stat(GC_STAT_FLIPS) == before; made += 4 * KB)
        REQUIRE(made < 2 * GB && gc_malloc_atomic(4 * KB) != NULL);
}

void collect(void)
{
    uint64_t before = gc_get_stat(GC_STAT_FLIPS);
    scrub_stack();
    gc_collect();
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) > before);
}
