/* A typed node, and shapes made of it.  The builders root and store as both
 * promises of gc_init ask, and end the program if memory runs out.  In the
 * preloaded mode the nodes come from malloc, and are never freed. */
#ifndef TESTS_NODES_H
#define TESTS_NODES_H

#include <flipgc.h>
#include <stdbool.h>

typedef struct node {
    struct node *left, *right;
    long key;
} node;
GC_TYPE(node, left, right);

/* What a node takes of the heap, its header included. */
#define NODE_BYTES (sizeof(node) + 8)

node *make_node(node *left, node *right, long key);

/* Linked through `right`, with the keys 0 to length - 1. */
node *make_list(long length);
bool is_list(const node *list, long length);

/* Complete, with `key` at the root and 2 * key and 2 * key + 1 below it.  A
 * tree of depth 0 is one node. */
node *make_tree(int depth, long key);
bool is_tree(const node *tree, int depth, long key);

/* Allocates nodes that nothing refers to, with keys of -1. */
void make_garbage(size_t bytes);

/* Makes garbage until allocation itself has caused `count` more flips, which
 * under GC_GENERATIONAL are mostly minor ones. */
void allocate_through_flips(unsigned count);

/* One such flip, as soon as can be: the garbage is not written to. */
void hasten_flip(void);

/* gc_collect, checked to have flipped, after scrubbing the dead stack. */
void collect(void);

#endif
