/* Every macro of the header, in code that is both C and C++.  It has to compile
 * without a warning, and to keep its data while objects move. */
#include <flipgc.h>

#include "support/require.h"

struct pair {
    struct pair *left;
    struct {
        struct pair *right[2];
    } nested;
    int key;
};
GC_TYPE(struct pair, left, nested.right);

typedef struct point {
    double x, y;
} point;
GC_TYPE(point);

/* ISO C++ has no flexible arrays; GNU C++ has. */
#pragma GCC diagnostic push
#ifdef __cplusplus
#pragma GCC diagnostic ignored "-Wpedantic"
#endif
typedef struct vector {
    size_t length;
    struct pair *items[];
} vector;
#pragma GCC diagnostic pop
GC_TYPE(vector, items);

typedef struct box {
    int is_pair;
    union {
        struct pair *pair;
        long number;
    } as;
} box;

static void trace_box(box *self, gc_visitor *visitor)
{
    if (self->is_pair != 0)
        gc_visit(visitor, &self->as.pair);
}
GC_TYPE_TRACED(box, trace_box);

/* This file is also built with the header of the first release. */
#ifdef GC_AMBIGUOUS
typedef struct reader {
    const char *cursor;
    unsigned char *marks[2];
    union {
        int *key;
        double number;
    } any;
} reader;
GC_TYPE(reader, cursor, GC_AMBIGUOUS(any), marks);
#endif

static struct pair *new_pair(int key)
{
    struct pair *pair = GC_NEW(struct pair);
    pair->key = key;
    return pair;
}

#ifdef GC_AMBIGUOUS
static void check_interior_pointers(void)
{
    char *text = gc_strdup("0123456789") + 3;
    reader *from = NULL;
    char **words = NULL;
    GC_ROOT(text, from, words);
    from = GC_NEW(reader);
    from->cursor = text + 5;
    GC_SET(from->any.key, &new_pair(5)->key);
    words = GC_NEW_REFS(char, 2);
    gc_copy(&words[1], &text, sizeof text);
    uintptr_t before = (uintptr_t)text;
    gc_collect();
    REQUIRE((uintptr_t)text != before && *text == '3');
    REQUIRE(from->cursor == text + 5 && words[1] == text);
    REQUIRE(*from->any.key == 5);
}
#endif

#ifdef __cplusplus
#pragma GCC diagnostic ignored "-Wshadow"

/* It has the spelling and the size of the `point` above, but a pointer. */
static void check_namesake()
{
    struct point {
        struct pair *pair;
        double y;
    };
    point *inner = GC_NEW(point);
    GC_ROOT(inner);
    GC_SET(inner->pair, new_pair(6));
    gc_weak *weak = gc_weak_new(inner->pair);
    GC_ROOT(weak);
    gc_collect();
    REQUIRE(gc_weak_get(weak) == inner->pair && inner->pair->key == 6);
}
#endif

int main(void)
{
    REQUIRE(gc_init(GC_PRECISE | GC_GENERATIONAL) == 0);
    struct pair *pairs[2] = {NULL, NULL};
    GC_ROOT_ARRAY(pairs, 2);
    pairs[0] = GC_NEW_ARRAY(struct pair, 3);
    GC_SET(pairs[0][2].nested.right[1], new_pair(1));

    vector *flexible = GC_NEW_FLEX(vector, items, 5);
    box *traced = NULL;
    point **refs = NULL;
    GC_ROOT(flexible, traced, refs);
    GC_SET(flexible->items[4], new_pair(2));
    traced = GC_NEW(box);
    traced->is_pair = 1;
    GC_SET(traced->as.pair, new_pair(3));
    refs = GC_NEW_REFS(point, 4);
    GC_SET(refs[3], GC_NEW(point));
    refs[3]->y = 4;

    uintptr_t before = (uintptr_t)traced->as.pair;
    gc_collect();
    REQUIRE((uintptr_t)traced->as.pair != before);
    REQUIRE(pairs[0][2].nested.right[1]->key == 1);
    REQUIRE(flexible->items[4]->key == 2);
    REQUIRE(traced->as.pair->key == 3);
    REQUIRE(refs[3]->y > 3.5);
#ifdef GC_AMBIGUOUS
    check_interior_pointers();
#endif
#ifdef __cplusplus
    check_namesake();
#endif
    return 0;
}
