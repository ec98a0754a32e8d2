/* map [scale]: a persistent AVL tree of 50,000 keys takes 1.5M updates, each
 * of which copies the path to its key.  Versions share nodes, so there is no
 * build that frees by hand. */
#include "workload.h"

enum { KEYS = 50000, UPDATES = 1500000 };

typedef struct map {
    struct map *left, *right;
    uint64_t value;
    uint32_t key;
    int height;
} map;
GC_TYPE(map, left, right);

struct binding {
    uint32_t key;
    uint64_t value;
};

static int height(const map *m)
{
    return m == NULL ? 0 : m->height;
}

static struct binding binding_of(const map *m)
{
    return (struct binding){m->key, m->value};
}

static map *join(map *left, struct binding middle, map *right)
{
    GC_ROOT(left, right);
    int below = height(left) > height(right) ? height(left) : height(right);
    map *m = GC_NEW(map);
    *m = (map){left, right, middle.value, middle.key, below + 1};
    return m;
}

static map *rotate_left(map *m)
{
    GC_ROOT(m);
    map *left = join(m->left, binding_of(m), m->right->left);
    return join(left, binding_of(m->right), m->right->right);
}

static map *rotate_right(map *m)
{
    GC_ROOT(m);
    map *right = join(m->left->right, binding_of(m), m->right);
    return join(m->left->left, binding_of(m->left), right);
}

static int lean(const map *m)
{
    /* NOLINTNEXTLINE(*NullDereference): the taller side is never empty. */
    return height(m->right) - height(m->left);
}

static map *rebalance(map *m)
{
    GC_ROOT(m);
    if (lean(m) > 0) {
        map *right = lean(m->right) < 0 ? rotate_right(m->right) : m->right;
        return rotate_left(join(m->left, binding_of(m), right));
    }
    map *left = lean(m->left) > 0 ? rotate_left(m->left) : m->left;
    return rotate_right(join(left, binding_of(m), m->right));
}

/* A new version of `m`, which stays as it was. */
static map *update(map *m, struct binding change)
{
    if (m == NULL)
        return join(NULL, change, NULL);
    if (change.key == m->key)
        return join(m->left, change, m->right);
    GC_ROOT(m);
    map *copy;
    if (change.key < m->key) {
        map *left = update(m->left, change);
        copy = join(left, binding_of(m), m->right);
    } else {
        map *right = update(m->right, change);
        copy = join(m->left, binding_of(m), right);
    }
    return abs(lean(copy)) > 1 ? rebalance(copy) : copy;
}

static uint64_t checksum(const map *m, uint64_t sum)
{
    if (m == NULL)
        return sum;
    return checksum(m->right, checksum(m->left, sum) * 31 + m->key + m->value);
}

int main(int argc, char **argv)
{
    start_heap();
    double scale = scale_argument(argc, argv);
    size_t keys = scaled(KEYS, scale);
    size_t updates = scaled(UPDATES, scale);
    map *m = NULL;
    GC_ROOT(m);
    for (uint32_t key = 0; key < keys; key++)
        m = update(m, (struct binding){key, 0});

    uint64_t seed = 1;
    for (size_t i = 0; i < updates; i++)
        m = update(m, (struct binding){(uint32_t)random_below(&seed, keys), i});
    report(checksum(m, 0), keys * with_header(sizeof(map)));
    return 0;
}
