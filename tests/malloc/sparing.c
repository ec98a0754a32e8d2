/* Programs that leak in bulk, and hide other blocks. */
#include "hoard.h"

#include "support/random.h"
#include "support/thread.h"

#include <alloca.h>
#include <flipgc.h>
#include <malloc.h>
#include <string.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

#define LEAK (256 * MB)

static void hide_around_a_leak(allocator *allocate)
{
    hide_bytes(allocate, MB);
    for (int i = 0; i < 64; i++) {
        leak_bytes(allocate, LEAK / 64);
        hide_bytes(allocate, i == 40 ? 4 * MB : 64 * KB);
    }
    require_hoard_intact();
    require_leak_reclaimed();
}

void blocks_hidden_before_and_during_a_leak_survive(void)
{
    hide_around_a_leak(malloc);
}

#define WRAPPER(name, inner)                                                   \
    static OWN_FRAME void *name(size_t size)                                   \
    {                                                                          \
        void *block = inner(size);                                             \
        REQUIRE(block != NULL);                                                \
        return block;                                                          \
    }

static OWN_FRAME void *duplicate(size_t size)
{
    char *text = alloca(size + 1); /* so this frame needs a frame pointer */
    memset(text, 'x', size);
    text[size] = '\0';
    return strdup(text);
}
WRAPPER(wrapped_once, duplicate)
WRAPPER(wrapped_twice, wrapped_once)
WRAPPER(wrapped_3_times, wrapped_twice)
WRAPPER(wrapped_4_times, wrapped_3_times)
WRAPPER(wrapped_5_times, wrapped_4_times)
WRAPPER(wrapped_6_times, wrapped_5_times)

void sites_are_told_apart_through_wrappers(void)
{
    hide_around_a_leak(wrapped_6_times);
}

void sites_are_told_apart_without_unwind_tables(void)
{
    hide_around_a_leak(allocate_undescribed);
}

static OWN_FRAME void *grown(size_t size)
{
    void *block = realloc(reallocarray(NULL, 2, 4), size);
    NO_TAIL_CALL();
    return block;
}

static OWN_FRAME void *aligned(size_t size)
{
    void *block = aligned_alloc(64, size);
    NO_TAIL_CALL();
    return block;
}

void leaks_from_realloc_are_reclaimed(void)
{
    hide_around_a_leak(grown);
}

void leaks_of_aligned_blocks_are_reclaimed(void)
{
    hide_around_a_leak(aligned);
}

static void hide_around_a_plain_leak(void)
{
    hide_around_a_leak(wrapped_once);
}

void sites_are_told_apart_on_a_coroutines_stack(void)
{
    static ucontext_t caller;
    static ucontext_t coroutine;
    REQUIRE(getcontext(&coroutine) == 0);
    coroutine.uc_stack =
        (stack_t){.ss_sp = malloc(64 * KB), .ss_size = 64 * KB};
    coroutine.uc_link = &caller;
    makecontext(&coroutine, hide_around_a_plain_leak, 0);
    REQUIRE(swapcontext(&caller, &coroutine) == 0 && flips() > 0);
}

static void *leak_in_a_thread(void *unused)
{
    leak_bytes(wrapped_once, LEAK / 2);
    return unused;
}

void one_thread_hides_while_others_leak(void)
{
    pthread_t threads[] = {spawn(leak_in_a_thread, NULL),
                           spawn(leak_in_a_thread, NULL)};
    for (int i = 0; i < 100; i++) {
        hide_bytes(wrapped_once, 40 * KB);
        usleep(2000);
    }
    join(threads[0]);
    join(threads[1]);
    require_hoard_intact();
    require_leak_reclaimed();
}

void a_child_goes_on_reclaiming(void)
{
    int status = -1;
    leak_bytes(malloc, 36 * MB);
    pid_t child = fork();
    if (child == 0) {
        hide_around_a_leak(malloc);
        _exit(EXIT_SUCCESS);
    }
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

/* Each number takes other calls to malloc, and so is a site of its own. */
#define CHOICE(name, inner)                                                    \
    static OWN_FRAME void *name(unsigned number)                               \
    {                                                                          \
        void *block;                                                           \
        if (number % 2 == 0) {                                                 \
            block = inner(number / 2);                                         \
            __asm__ volatile("# even " #name);                                 \
        } else {                                                               \
            block = inner(number / 2);                                         \
            __asm__ volatile("# odd " #name);                                  \
        }                                                                      \
        return block;                                                          \
    }
#define FIRST_CHOICE(unused) malloc(HOARD_SIZE)
CHOICE(one_of_2, FIRST_CHOICE)
CHOICE(one_of_4, one_of_2)
CHOICE(one_of_8, one_of_4)
CHOICE(one_of_16, one_of_8)
CHOICE(one_of_32, one_of_16)
CHOICE(one_of_64, one_of_32)
CHOICE(one_of_128, one_of_64)
CHOICE(one_of_256, one_of_128)
CHOICE(one_of_512, one_of_256)

static void leak_from_many_sites(size_t blocks_in_a_row)
{
    for (size_t i = 0; i < 2 * LEAK / HOARD_SIZE; i++) {
        bool hides = i % 1000 == 0 && i < LEAK / HOARD_SIZE;
        void *block =
            one_of_512(hides ? 511 : (unsigned)(i / blocks_in_a_row % 290));
        if (hides)
            hide(block);
        else
            memset(block, 0xee, HOARD_SIZE);
    }
    require_hoard_intact();
    REQUIRE(peak_resident_bytes() < 100 * MB + 290 * (128 * KB));
}

void hundreds_of_sites_leak_at_once(void)
{
    leak_from_many_sites(1);
}

void hundreds_of_sites_leak_in_turn(void)
{
    leak_from_many_sites(5 * MB / HOARD_SIZE);
}

static OWN_FRAME void **make_tree(unsigned depth)
{
    void **node = calloc(1, HOARD_SIZE);
    REQUIRE(node != NULL);
    if (depth > 0) {
        node[0] = make_tree(depth - 1);
        node[1] = make_tree(depth - 1);
    }
    return node;
}

void recursion_does_not_multiply_sites(void)
{
    for (size_t i = 0; i < LEAK / (HOARD_SIZE << 14); i++)
        make_tree(13);
    require_leak_reclaimed();
}

/* One site, whose blocks go to `use`. */
static OWN_FRAME void allocate_for(void (*use)(void *block, size_t index))
{
    for (size_t i = 0; i < LEAK / HOARD_SIZE; i++)
        use(memset(malloc(HOARD_SIZE), 0, HOARD_SIZE), i);
}

static void hide_the_first(void *block, size_t index)
{
    if (index < 128 * KB / HOARD_SIZE)
        hide(block);
}

void the_first_blocks_of_a_leaking_site_survive(void)
{
    leak_bytes(malloc, 100 * MB);
    allocate_for(hide_the_first);
    require_hoard_intact();
    require_leak_reclaimed();
}

static uintptr_t handle;

static void link_some_to_the_handle(void *block, size_t index)
{
    if (index % 100 == 0) {
        void **head = reveal(handle);
        *(void **)block = *head;
        *head = block;
        fill_pattern((void **)block + 1, 100, index);
    }
}

void what_a_spared_block_points_to_survives(void)
{
    void **head = calloc(2, sizeof *head);
    REQUIRE(head != NULL && (head[1] = gc_strdup("collected")) != NULL);
    handle = disguise(head);
    allocate_for(link_some_to_the_handle);
    size_t count = (LEAK / HOARD_SIZE + 99) / 100;
    head = reveal(handle);
    for (void **block = *head; block != NULL; block = *block)
        REQUIRE(has_pattern(block + 1, 100, --count * 100));
    REQUIRE(count == 0 && strcmp(head[1], "collected") == 0);
    require_leak_reclaimed();
}

/* By themselves, the headers would never add up to a leak in bulk. */
void a_small_header_does_not_keep_a_large_leak(void)
{
    for (size_t i = 0; i < 2 * LEAK / (4 * KB); i++) {
        void **header = calloc(8, sizeof *header);
        REQUIRE(header != NULL);
        *header = memset(malloc(4 * KB), 0xee, 4 * KB);
    }
    require_leak_reclaimed();
}

/* It hides far more than is promised, but shows that it can find its blocks. */
void a_site_that_frees_hidden_blocks_is_spared(void)
{
    for (int i = 0; i < 100; i++) {
        hide_bytes(malloc, MB);
        uint64_t before = flips();
        if (i % 8 == 0)
            collect_and_overwrite(MB);
        if (flips() != before)
            free(unhide());
    }
    require_hoard_intact();
}

void large_blocks_are_told_apart(void)
{
    struct rng rng = {1};
    for (int i = 0; i < 2000; i++) {
        size_t size = 40 * KB + random_below(&rng, 3 * MB);
        memset(malloc(size), 0xee, 256 * KB < size ? 256 * KB : size);
        if (i % 200 == 0)
            hide(malloc(MB));
    }
    require_hoard_intact();
    require_leak_reclaimed();
}

static OWN_FRAME void *filled_to_the_brim(size_t size)
{
    void *block = malloc(size);
    REQUIRE(block != NULL && malloc_usable_size(block) >= size);
    return memset(block, 0xee, malloc_usable_size(block));
}

void a_leak_may_use_all_that_is_usable(void)
{
    hide_around_a_leak(filled_to_the_brim);
}

void a_limit_shrinks_what_counts_as_bulk(void)
{
    hide_bytes(malloc, 100 * KB);
    leak_bytes(malloc, LEAK / 2);
    require_hoard_intact();
    REQUIRE(peak_resident_bytes() < 12 * MB);
}

void a_leak_beside_much_live_data_is_reclaimed(void)
{
    static void *volatile live[100 * KB];
    for (size_t i = 0; i < COUNT_OF(live); i++)
        live[i] = patterned(500);
    hide_bytes(malloc, MB);
    leak_bytes(malloc, 2 * LEAK);
    require_hoard_intact();
    REQUIRE(peak_resident_bytes() < 6 * 50 * MB);
}

/* As compressed data does, these words pass for pointers with tags. */
void leak_what_only_tagged_words_point_at(void)
{
    static volatile uintptr_t words[200];
    for (size_t i = 0; i < COUNT_OF(words); i++)
        words[i] = (uintptr_t)memset(malloc(MB), 1, MB) | (uintptr_t)0xbeef
                                                              << 48;
    leak_bytes(malloc, LEAK);
    printf("%zu\n", peak_resident_bytes() / MB);
}

void collect_what_only_tagged_words_point_at(void)
{
    static volatile uintptr_t words[20];
    for (size_t i = 0; i < COUNT_OF(words); i++)
        words[i] = (uintptr_t)gc_malloc(MB) | (uintptr_t)0xbeef << 48;
    gc_collect();
}
