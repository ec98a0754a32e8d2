/* stall [scale [variant]]: a table of 2M chains, about 1 GB, is filled, and
 * then 8M random chains are replaced.  Each chain is one request, and the gaps
 * between requests are printed.  The variants are:
 *
 *   table    just that
 *   threads  two threads each do half, in their own half of the table
 *   array    one array of 100M pointers is alive as well
 *   list     one list of 20M nodes is alive as well
 *   weak     half the chains have a weak reference, which is replaced with them
 */
#include "chains.h"
#include "gaps.h"

#include <pthread.h>
#include <stdbool.h>

enum { CHAINS = 2000000, REPLACEMENTS = 8000000, WEAK_REFERENCES = 1000000 };
enum { ARRAY_LENGTH = 100000000, SLOTS_PER_NODE = 100, LIST_LENGTH = 20000000 };

enum variant { TABLE, THREADS, ARRAY, LIST, WEAK, VARIANTS };
static const char *const variant_names[VARIANTS] = {"table", "threads", "array",
                                                    "list", "weak"};

typedef struct node {
    struct node *next;
    size_t value;
} node;
GC_TYPE(node, next);

/* The first `weak_count` chains have weak references. */
typedef struct store {
    record **chains;
    gc_weak **weak;
    node **array;
    node *list;
    size_t chain_count, weak_count, array_length;
} store;
GC_TYPE(store, chains, weak, array, list);

struct server {
    store *store;
    size_t first, count, replacements;
    uint64_t seed;
    struct gaps gaps;
};

static enum variant variant_argument(int argc, char **argv)
{
    if (argc < 3)
        return TABLE;
    for (enum variant variant = TABLE; variant < VARIANTS; variant++)
        if (strcmp(argv[2], variant_names[variant]) == 0)
            return variant;
    (void)fputs("usage: stall [scale [table|threads|array|list|weak]]\n",
                stderr);
    exit(2);
}

static node *new_node(node *next, size_t value)
{
    GC_ROOT(next);
    node *n = GC_NEW(node);
    *n = (node){next, value};
    return n;
}

/* A request makes a node, and stores it in a hundred slots. */
static void add_array(store *s, size_t length, struct gaps *gaps)
{
    GC_ROOT(s);
    s->array_length = length;
    GC_SET(s->array, GC_NEW_REFS(node, length));
    for (size_t i = 0; i < length; i += SLOTS_PER_NODE) {
        node *n = new_node(NULL, i);
        for (size_t j = i; j < i + SLOTS_PER_NODE && j < length; j++)
            GC_SET(s->array[j], n);
        end_request(gaps);
    }
}

static void add_list(store *s, size_t length, struct gaps *gaps)
{
    GC_ROOT(s);
    for (size_t i = 0; i < length; i++) {
        GC_SET(s->list, new_node(s->list, i));
        if (i % CHAIN_LENGTH == 0)
            end_request(gaps);
    }
}

static store *new_store(enum variant variant, double scale, struct gaps *gaps)
{
    store *s = GC_NEW(store);
    *s = (store){.chain_count = 2 * scaled(CHAINS / 2, scale)};
    GC_ROOT(s);
    GC_SET(s->chains, GC_NEW_REFS(record, s->chain_count));
    if (variant == ARRAY)
        add_array(s, scaled(ARRAY_LENGTH, scale), gaps);
    if (variant == LIST)
        add_list(s, scaled(LIST_LENGTH, scale), gaps);
    if (variant == WEAK) {
        s->weak_count = scaled(WEAK_REFERENCES, scale);
        GC_SET(s->weak, GC_NEW_REFS(gc_weak, s->weak_count));
    }
    return s;
}

static void put_chain(store *s, size_t index, uint64_t *seed)
{
    GC_ROOT(s);
    GC_SET(s->chains[index], new_chain(seed));
    if (index < s->weak_count)
        GC_SET(s->weak[index], gc_weak_new(s->chains[index]));
}

static void drop_chain(const store *s, size_t index)
{
    bool has_weak = index < s->weak_count;
    if (has_weak && gc_weak_get(s->weak[index]) != s->chains[index])
        abort();
    if (BY_HAND) {
        free_chain(s->chains[index]);
        if (has_weak)
            free(s->weak[index]);
    }
}

static void *serve(void *argument)
{
    struct server *server = argument;
    for (size_t i = 0; i < server->count; i++) {
        put_chain(server->store, server->first + i, &server->seed);
        end_request(&server->gaps);
    }
    for (size_t i = 0; i < server->replacements; i++) {
        size_t old = server->first + random_below(&server->seed, server->count);
        drop_chain(server->store, old);
        put_chain(server->store, old, &server->seed);
        end_request(&server->gaps);
    }
    return NULL;
}

static void serve_together(struct server *first, struct server *second)
{
    pthread_t thread;
    second->gaps.latest_request = nanoseconds_now();
    if (pthread_create(&thread, NULL, serve, second) != 0)
        abort();
    serve(first);
    pthread_join(thread, NULL);
}

/* Weak references are left out of the live data: their size is not known. */
static struct totals add_up(const store *s)
{
    struct totals totals = {0, (s->chain_count + s->array_length) * 8};
    for (size_t i = 0; i < s->chain_count; i++)
        add_chain(&totals, s->chains[i]);
    for (size_t i = 0; i < s->array_length; i++)
        totals.checksum += s->array[i]->value;
    totals.live += s->array_length / SLOTS_PER_NODE * with_header(sizeof(node));
    for (const node *n = s->list; n != NULL; n = n->next) {
        totals.checksum += n->value;
        totals.live += with_header(sizeof *n);
    }
    return totals;
}

int main(int argc, char **argv)
{
    static struct server servers[2];
    servers[0].gaps.latest_request = nanoseconds_now();
    start_heap();
    double scale = scale_argument(argc, argv);
    enum variant variant = variant_argument(argc, argv);
    size_t threads = variant == THREADS ? 2 : 1;

    GC_ROOT(servers[0].store, servers[1].store);
    store *s = new_store(variant, scale, &servers[0].gaps);
    for (size_t i = 0; i < threads; i++) {
        servers[i].store = s;
        servers[i].count = s->chain_count / threads;
        servers[i].first = i * servers[i].count;
        servers[i].replacements = scaled(REPLACEMENTS, scale) / threads;
        servers[i].seed = i + 1;
    }
    if (threads == 1)
        serve(&servers[0]);
    else
        serve_together(&servers[0], &servers[1]);

    for (size_t i = 0; i < threads; i++)
        print_gaps(&servers[i].gaps);
    struct totals totals = add_up(servers[0].store);
    report(totals.checksum, totals.live);
    return 0;
}
