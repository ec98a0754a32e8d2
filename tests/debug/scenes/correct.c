/* Correct programs, chosen to look suspicious. */
#include "scenes.h"

#include "support/thread.h"

#include <setjmp.h>
#include <ucontext.h>
#include <unistd.h>

static void shake(void)
{
    make_garbage(20 * NODE_BYTES);
    collect();
    make_garbage(20 * NODE_BYTES);
}

typedef struct record {
    void *exact;
    const char *cursor;
    uintptr_t serial; /* may be an address */
} record;
GC_TYPE(record, exact, cursor, GC_AMBIGUOUS(serial));

static void odd_values(void)
{
    static long outside[2];
    record *records = GC_NEW_ARRAY(record, 4);
    GC_ROOT(records);
    GC_SET(records[0].exact, &outside[1]);
    GC_SET(records[1].exact, (void *)(uintptr_t)0x1235);
    GC_SET(records[1].cursor, gc_strdup("just past the end") + 24);
    GC_SET(records[2].cursor, gc_strdup("interior") + 3);
    GC_SET(records[2].exact, gc_malloc(0));
    GC_SET(records[3].exact, gc_malloc_atomic(0));
    GC_SET(records[0].serial, (uintptr_t)make_list(1));
    GC_SET(records[1].serial, (uintptr_t)records + 8);
    shake();
    REQUIRE(records[0].exact == &outside[1]);
    REQUIRE(strcmp(records[2].cursor, "erior") == 0);
}

static void ambiguous_words(void)
{
    char **words = gc_malloc(3 * sizeof *words);
    GC_ROOT(words);
    GC_SET(words[0], gc_strdup("interior") + 3);
    GC_SET(words[1], (char *)(make_list(2) + 1));
    GC_SET(words[2], gc_malloc_atomic(100)); /* never written */
    shake();
    REQUIRE(strcmp(words[0], "erior") == 0);
    REQUIRE(is_list((node *)words[1] - 1, 2));
}

/* New objects come to lie at these addresses, with no store. */
static void numbers_ahead_of_the_heap(void)
{
    enum { COUNT = 1000 };
    uintptr_t *numbers = gc_malloc(COUNT * sizeof *numbers);
    GC_ROOT(numbers);
    for (uintptr_t i = 0; i < COUNT; i++)
        numbers[i] = (uintptr_t)numbers / (4 * KB) * (4 * KB) + i * 4 * KB + 8;
    shake();
    shake();
}

static void every_size(void)
{
    for (size_t size = 1; size < MB; size = size * 5 + 3) {
        char *bytes = size % 2 ? gc_aligned_alloc(64, size) : gc_malloc(size);
        GC_ROOT(bytes);
        REQUIRE(is_zeroed(bytes, size));
        fill_pattern(bytes, gc_size(bytes), size);
        bytes = gc_realloc(bytes, 2 * size);
        shake();
        REQUIRE(has_pattern(bytes, size, size));
    }
}

static void system_calls_beside_dead_objects(void)
{
    make_list(3);
    char *buffer = gc_strdup("pinned");
    int ends[2];
    REQUIRE(gc_pin(buffer) == 0 && pipe(ends) == 0);
    shake();
    REQUIRE(write(ends[1], buffer, 3) == 3);
    REQUIRE(read(ends[0], buffer + 3, 3) == 3);
    REQUIRE(strcmp(buffer, "pinpin") == 0 && gc_unpin(buffer) == 0);
}

static void stores_without_barrier(void)
{
    node *old = make_list(1);
    GC_ROOT(old);
    shake();
    node *newest = GC_NEW_ARRAY(node, 5000);
    newest[4999].left = old;
    memcpy(&old->left, &newest, sizeof newest);
    gc_remember(old);
    shake();
    REQUIRE(old->left[4999].left == old);
}

static jmp_buf escape;

static OWN_FRAME void jump_out(void)
{
    node *locals[2] = {NULL, NULL};
    GC_ROOT_ARRAY(locals, 2);
    locals[0] = make_list(2);
    longjmp(escape, 1);
}

static void jumps(void)
{
    gc_frame *top = gc_frame_top();
    if (setjmp(escape) == 0)
        jump_out();
    gc_frame_unwind(top);
    shake();
}

static void count_call(void *object, void *calls)
{
    REQUIRE(is_list(object, 2));
    ++*(int *)calls;
}

static void lifetimes(void)
{
    static int calls;
    node *key = make_list(2);
    GC_ROOT(key);
    node *value = make_list(3);
    gc_weak *entry = gc_ephemeron_new(key, value);
    GC_ROOT(entry);
    size_t hash = gc_hash(key);
    for (int i = 0; i < 20; i++)
        REQUIRE(gc_set_finalizer(make_list(2), count_call, &calls) == 0);
    shake();
    REQUIRE(gc_hash(key) == hash && is_list(gc_weak_value(entry), 3));
    REQUIRE(calls > 0);
}

static void *grow_trees(void *unused)
{
    for (int i = 0; i < 3; i++) {
        node *tree = make_tree(3, 1);
        GC_ROOT(tree);
        collect();
        REQUIRE(is_tree(tree, 3, 1));
    }
    return unused;
}

static void threads(void)
{
    pthread_t first = spawn(grow_trees, NULL);
    pthread_t second = spawn(grow_trees, NULL);
    grow_trees(NULL);
    join(first);
    join(second);
}

/* A callee's locals, and libc's heap, as the only holders of a pointer. */
static void unannotated(void)
{
    node *locals[2] = {NULL, NULL};
    node **foreign = malloc(sizeof *foreign);
    REQUIRE(foreign != NULL);
    locals[1] = make_list(5);
    *foreign = make_list(6);
    __asm__ volatile("" : : "r"(locals), "r"(foreign) : "memory");
    shake();
    REQUIRE(is_list(locals[1], 5) && is_list(*foreign, 6));
    free(foreign);
}

/* To a leak checker, the heap is the only holder of this block. */
static void foreign_memory(void)
{
    static record *owner;
    REQUIRE(gc_add_root(&owner) == 0);
    owner = GC_NEW(record);
    owner->exact = malloc(100);
    shake();
}

void everything(void)
{
    numbers_ahead_of_the_heap();
    odd_values();
    ambiguous_words();
    every_size();
    system_calls_beside_dead_objects();
    stores_without_barrier();
    jumps();
    lifetimes();
    threads();
    foreign_memory();
    if (!mode_is_precise())
        unannotated();
}

void churn(void)
{
    node *kept = make_tree(10, 1);
    GC_ROOT(kept);
    for (int i = 0; i < 2; i++) {
        GC_SET(kept->left, make_tree(9, 2));
        allocate_through_flips(1);
    }
    collect();
    REQUIRE(is_tree(kept, 10, 1));
    printf("%lu %lu\n", gc_get_stat(GC_STAT_FLIPS),
           gc_get_stat(GC_STAT_MINOR_FLIPS));
}

/* Some 600 MB, between objects that are pinned for a while. */
void leak_much(void)
{
    node **kept = gc_malloc(100 * sizeof(node *));
    GC_ROOT(kept);
    for (int i = 0; i < 40000; i++) {
        REQUIRE(gc_malloc_atomic(16 * KB) != NULL);
        GC_SET(kept[i / 10 % 100], make_list(2));
    }
    for (int i = 0; i < 100; i++)
        REQUIRE(is_list(kept[i], 2));
    REQUIRE(gc_get_stat(GC_STAT_HEAP_BYTES) < 200 * MB);
}

/* For a debugger, which need not have the program's types. */
node *volatile last_of_list;

void stop_at_a_list(void)
{
    node *list = make_list(3);
    GC_ROOT(list);
    last_of_list = list->right->right;
    read_from(&last_of_list->key);
    hasten_flip();
    REQUIRE(is_list(list, 3));
}

static void play_grow_trees(void)
{
    grow_trees(NULL);
}

/* Frames on two stacks are in no particular order of address. */
void on_another_stack(void)
{
    static char stack[256 * KB];
    static ucontext_t caller, callee;
    node *kept = make_list(2);
    GC_ROOT(kept);
    REQUIRE(getcontext(&callee) == 0);
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    callee.uc_link = &caller;
    makecontext(&callee, play_grow_trees, 0);
    REQUIRE(swapcontext(&caller, &callee) == 0);
    REQUIRE(is_list(kept, 2));
}

/* Only the first two are node by another name. */
void misspell_a_type(void)
{
    typedef struct {
        long words[sizeof(node) / sizeof(long)];
    } nodule;
    typedef struct {
        char byte;
    } node_t;
    REQUIRE(GC_NEW(struct node) != NULL && GC_NEW(struct node) != NULL);
    REQUIRE(GC_NEW(nodule) != NULL && GC_NEW(node_t) != NULL &&
            GC_NEW(node) != NULL);
}
