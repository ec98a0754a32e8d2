#include "batch.h"

#include "support/random.h"

#include <errno.h>
#include <gc/gc_inline.h>
#include <string.h>

static struct batch batch;
static void *slots[BATCH];

void sizes_and_bases(void)
{
    GC_INIT();
    for (size_t size = 0; size < 3 * MB; size += 1 + size / 16) {
        char *object = size % 2 ? GC_MALLOC(size) : GC_MALLOC_ATOMIC(size);
        size_t actual = 0;
        REQUIRE((uintptr_t)object % 16 == 0);
        REQUIRE(GC_get_kind_and_size(object, &actual) == (int)(size % 2));
        REQUIRE(actual > size && actual <= 2 * size + 32);
        REQUIRE(GC_size(object) == actual);
        REQUIRE(GC_base(object + size / 2) == object);
        REQUIRE(GC_base(object + size) == object);
        REQUIRE(GC_is_heap_ptr(object));
    }
    REQUIRE(GC_base(slots) == NULL && GC_base(NULL) == NULL);
    REQUIRE(!GC_is_heap_ptr(slots));
}

void objects_are_cleared(void)
{
    GC_INIT();
    for (int round = 0; round < 20; round++) {
        for (size_t size = 1; size < MB; size += 1 + size / 4) {
            void *object = GC_MALLOC(size);
            REQUIRE(is_zeroed(object, size));
            memset(object, 0xee, size);
            if (round % 2 != 0)
                GC_FREE(object);
        }
        collect();
    }
}

void garbage_is_reused(void)
{
    GC_INIT();
    fill(&batch, slots);
    churn(60 * MB);
    for (int i = 0; i < 200; i++)
        memset(GC_MALLOC_ATOMIC(MB), 1, MB);
    REQUIRE(GC_get_heap_size() < 32 * MB && peak_resident_bytes() < 40 * MB);
    REQUIRE(is_kept(&batch));
}

void free_frees(void)
{
    GC_INIT();
    GC_disable();
    static void *objects[5000];
    for (size_t round = 0; round < 100; round++) {
        for (size_t i = 0; i < COUNT_OF(objects); i++) {
            size_t size = i % 500 == 0 ? 100 * KB : i % 300;
            objects[i] =
                i % 3 ? GC_MALLOC(size) : GC_MALLOC_UNCOLLECTABLE(size);
            REQUIRE(is_zeroed(objects[i], size));
            memset(objects[i], 0xee, size);
        }
        for (size_t i = 0; i < COUNT_OF(objects); i++)
            GC_FREE(objects[i]);
    }
    GC_FREE(NULL);
    REQUIRE(GC_get_heap_size() < 16 * MB);
    REQUIRE(GC_get_expl_freed_bytes_since_gc() > 100 * MB);
}

void realloc_keeps_contents(void)
{
    GC_INIT();
    char *object = GC_REALLOC(NULL, 1);
    size_t size = 0;
    for (size_t next = 1; next < 4 * MB; size = next, next += 1 + next / 3) {
        object = GC_REALLOC(object, next);
        REQUIRE(has_pattern(object, size, 1));
        REQUIRE(is_zeroed(object + size, next - size));
        fill_pattern(object, next, 1);
    }
    for (; size > 100; size = size / 4 * 3) {
        object = GC_REALLOC(GC_REALLOC(object, size - 50), size);
        REQUIRE(has_pattern(object, size - 50, 1));
        REQUIRE(is_zeroed(object + size - 50, 50));
    }
    REQUIRE(GC_REALLOC(object, 0) == NULL);

    void *atomic = GC_REALLOC(GC_MALLOC_ATOMIC(8), 5000);
    REQUIRE(GC_get_kind_and_size(atomic, NULL) == GC_I_PTRFREE);
}

void alignment_and_strings(void)
{
    GC_INIT();
    for (size_t i = 0; i < BATCH; i++) {
        size_t align = (size_t)8 << i % 10;
        REQUIRE(GC_posix_memalign(&slots[i], align, 3 * i) == 0);
        REQUIRE((uintptr_t)slots[i] % align == 0);
        fill_pattern(slots[i], 3 * i, i);
    }
    collect();
    churn(MB);
    for (size_t i = 0; i < BATCH; i++)
        REQUIRE(has_pattern(slots[i], 3 * i, i));
    REQUIRE(GC_posix_memalign(slots, 24, 1) == EINVAL);

    REQUIRE(strcmp(GC_STRDUP("whole"), "whole") == 0);
    REQUIRE(strcmp(GC_STRNDUP("a part", 3), "a p") == 0);
    REQUIRE(GC_strdup(NULL) == NULL);
}

static OWN_FRAME void fill_displaced(void **to, size_t offset)
{
    for (size_t i = 0; i < BATCH; i++)
        to[i] = (char *)watched(&batch, i) + offset;
}

void interior_pointers(void)
{
    GC_INIT();
    fill_displaced(slots, 13);
    REQUIRE(is_kept(&batch));
    fill_displaced(slots, OBJECT_SIZE);
    REQUIRE(is_kept(&batch));
}

void displacements(void)
{
    GC_set_all_interior_pointers(0);
    GC_INIT();
    GC_REGISTER_DISPLACEMENT(3);
    REQUIRE(GC_size(GC_MALLOC(16)) == 16);

    void **volatile holder = GC_MALLOC(sizeof slots);
    fill_displaced(holder, 3);
    REQUIRE(is_kept(&batch));
    fill_displaced(holder, 24);
    REQUIRE(is_reclaimed(&batch));

    void *on_the_stack[BATCH];
    fill_displaced(on_the_stack, 24);
    REQUIRE(is_kept(&batch));
    GC_reachable_here(on_the_stack);
}

void lists_of_objects(void)
{
    GC_INIT();
    for (size_t size = 8; size < 20 * KB; size += size / 2) {
        void *list = GC_malloc_many(size);
        REQUIRE(list != NULL);
        collect();
        churn(100 * KB);
        for (char *object = list; object != NULL; object = GC_NEXT(object)) {
            REQUIRE(GC_base(object) == object && GC_size(object) > size);
            REQUIRE(is_zeroed(object + 8, size - 8));
        }
    }
}

void inline_free_lists(void)
{
    static void *free_lists[GC_TINY_FREELISTS];
    GC_set_all_interior_pointers(0);
    GC_INIT();
    void **list = NULL;
    for (uintptr_t i = 0; i < 2000000; i++) {
        void **pair;
        GC_CONS(pair, i, list, free_lists);
        if (i % 100 == 0)
            list = pair;
    }
    for (uintptr_t i = 2000000; i != 0; list = list[1])
        REQUIRE((uintptr_t)list[0] == (i -= 100));
    REQUIRE(GC_get_gc_no() > 1 && GC_get_heap_size() < 20 * MB);
}

struct node {
    struct node *next;
    size_t size;
    char pattern[];
};

static void check_chain(const struct node *node)
{
    for (; node != NULL; node = node->next)
        REQUIRE(has_pattern(node->pattern, node->size, node->size));
}

/* Chains grow, are cut, and have their heads freed or resized. */
void random_graph(void)
{
    GC_INIT();
    struct rng rng = {13};
    for (int step = 0; step < 100000; step++) {
        struct node **chain = (void *)&slots[random_below(&rng, BATCH)];
        struct node *head = *chain;
        size_t size = random_below(&rng, step % 100 ? 200 : 40 * KB);
        size_t choice = random_below(&rng, 20);
        if (choice == 0) {
            check_chain(head);
            *chain = NULL;
        } else if (choice < 4 && head != NULL) {
            *chain = head->next;
            GC_FREE(head);
        } else {
            struct node *old = choice < 7 ? head : NULL;
            *chain = GC_REALLOC(old, sizeof *head + size);
            if (old == NULL)
                (*chain)->next = head;
            (*chain)->size = size;
            fill_pattern((*chain)->pattern, size, size);
        }
        if (step % 10000 == 0)
            collect();
    }
}

void free_of_a_stranger(void)
{
    GC_INIT();
    GC_FREE(slots);
}
