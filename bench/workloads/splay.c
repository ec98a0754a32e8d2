/* splay [scale]: a splay tree of 100,000 nodes, each with a payload of seven
 * small objects and four strings.  800,000 times, one node is removed and
 * another inserted. */
#include "workload.h"

enum { NODES = 100000, REPLACEMENTS = 800000 };
enum { PAYLOAD_DEPTH = 2, SHORTEST_TEXT = 24, LONGEST_TEXT = 56 };

/* A tree, of which only the leaves have text. */
typedef struct payload {
    struct payload *left, *right;
    char *text;
} payload;
GC_TYPE(payload, left, right, text);

typedef struct node {
    struct node *left, *right;
    payload *payload;
    uint64_t key;
} node;
GC_TYPE(node, left, right, payload);

static uint64_t seed = 1;

static payload *new_payload(int depth)
{
    payload *left = NULL;
    payload *right = NULL;
    char *text = NULL;
    GC_ROOT(left, right, text);
    if (depth == 0) {
        text = new_text(random_between(&seed, SHORTEST_TEXT, LONGEST_TEXT));
    } else {
        left = new_payload(depth - 1);
        right = new_payload(depth - 1);
    }
    payload *p = GC_NEW(payload);
    *p = (payload){left, right, text};
    return p;
}

static void free_payload(payload *p)
{
    if (p->text == NULL) {
        free_payload(p->left);
        free_payload(p->right);
    }
    free(p->text);
    free(p);
}

static size_t payload_bytes(const payload *p)
{
    size_t below = p->text != NULL
                       ? with_header(strlen(p->text) + 1)
                       : payload_bytes(p->left) + payload_bytes(p->right);
    return with_header(sizeof *p) + below;
}

static node *rotate_right(node *tree)
{
    node *top = tree->left;
    GC_SET(tree->left, top->right);
    GC_SET(top->right, tree);
    return top;
}

static node *rotate_left(node *tree)
{
    node *top = tree->right;
    GC_SET(tree->right, top->left);
    GC_SET(top->left, tree);
    return top;
}

/* Top-down: brings `key`, or else a neighbour of it, to the root. */
static node *splay(node *tree, uint64_t key)
{
    node sides = {0};
    node *smaller = &sides;
    node *larger = &sides;
    while (key != tree->key) {
        if (key < tree->key) {
            if (tree->left != NULL && key < tree->left->key)
                tree = rotate_right(tree);
            if (tree->left == NULL)
                break;
            GC_SET(larger->left, tree);
            larger = tree;
            tree = tree->left;
        } else {
            if (tree->right != NULL && key > tree->right->key)
                tree = rotate_left(tree);
            if (tree->right == NULL)
                break;
            GC_SET(smaller->right, tree);
            smaller = tree;
            tree = tree->right;
        }
    }
    GC_SET(smaller->right, tree->left);
    GC_SET(larger->left, tree->right);
    GC_SET(tree->left, sides.right);
    GC_SET(tree->right, sides.left);
    return tree;
}

/* The generator's whole state, which never repeats. */
static uint64_t new_key(void)
{
    random_below(&seed, 1);
    return seed;
}

static node *insert(node *tree, uint64_t key)
{
    payload *p = NULL;
    GC_ROOT(tree, p);
    p = new_payload(PAYLOAD_DEPTH);
    node *n = GC_NEW(node);
    *n = (node){NULL, NULL, p, key};
    if (tree == NULL)
        return n;
    tree = splay(tree, key);
    if (key < tree->key) {
        n->left = tree->left;
        n->right = tree;
        GC_SET(tree->left, NULL);
    } else {
        n->left = tree;
        n->right = tree->right;
        GC_SET(tree->right, NULL);
    }
    return n;
}

static node *remove_root(node *root)
{
    node *rest = root->right;
    if (root->left != NULL) {
        rest = splay(root->left, root->key);
        GC_SET(rest->right, root->right);
    }
    if (BY_HAND) {
        free_payload(root->payload);
        free(root);
    }
    return rest;
}

static size_t tree_bytes(const node *tree)
{
    size_t bytes = 0;
    for (; tree != NULL; tree = tree->right)
        bytes += with_header(sizeof *tree) + payload_bytes(tree->payload) +
                 tree_bytes(tree->left);
    return bytes;
}

int main(int argc, char **argv)
{
    start_heap();
    double scale = scale_argument(argc, argv);
    node *tree = insert(NULL, new_key());
    GC_ROOT(tree);
    for (size_t left = scaled(NODES, scale) - 1; left > 0; left--)
        tree = insert(tree, new_key());

    uint64_t sum = 0;
    for (size_t left = scaled(REPLACEMENTS, scale); left > 0; left--) {
        tree = splay(tree, new_key());
        sum = sum * 31 + tree->key;
        tree = insert(remove_root(tree), new_key());
    }
    report(sum, tree_bytes(tree));
    return 0;
}
