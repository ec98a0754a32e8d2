/* Pointers in variables, and in memory that libc manages. */
#include "treasure.h"

#include "support/plugin.h"
#include "support/thread.h"

static void *volatile zeroed_global;
static void *volatile initialised_global = (void *)1;
static __thread void *volatile per_thread;

void in_globals(void)
{
    bury(&zeroed_global);
    bury(&initialised_global);
    check_treasures();
}

void in_thread_local_storage(void)
{
    bury(&per_thread);
    check_treasures();
}

/* glibc holds the first 32 values in the thread, and allocates for the rest. */
static pthread_key_t keys[40];

static OWN_FRAME void bury_in_keys(void)
{
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        REQUIRE(pthread_key_create(&keys[i], NULL) == 0);
        bury(&zeroed_global);
        REQUIRE(pthread_setspecific(keys[i], zeroed_global) == 0);
    }
    zeroed_global = NULL;
}

void in_pthread_keys(void)
{
    bury_in_keys();
    check_treasures_survive();
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        REQUIRE(pthread_setspecific(keys[i], NULL) == 0);
    check_treasures_die();
}

static sem_t buried, checked;

static void *bury_and_wait(void *plugin_handle)
{
    void **in_own_arena = malloc(sizeof *in_own_arena);
    bury(in_own_arena);
    bury(&per_thread);
    bury(plugin_of(plugin_handle)->thread_local_data());
    bury_in_keys();
    scrub_stack();
    sem_post(&buried);
    await_post(&checked);
    free(in_own_arena);
    return NULL;
}

void in_the_storage_of_another_thread(void)
{
    pthread_t thread = spawn(bury_and_wait, open_plugin());
    await_post(&buried);
    check_treasures_survive();
    sem_post(&checked);
    join(thread);
}

void in_a_plugin(void)
{
    const struct plugin *plugin = plugin_of(open_plugin());
    bury(plugin->data);
    bury(plugin->thread_local_data());
    check_treasures();
}

/* glibc maps the largest of these by itself. */
void in_blocks_from_malloc(void)
{
    static void **volatile blocks[4];
    for (size_t i = 0, words = 1; i < COUNT_OF(blocks); i++, words *= 64) {
        blocks[i] = calloc(words, sizeof(void *));
        REQUIRE(blocks[i] != NULL);
        bury(&blocks[i][words - 1]);
    }
    check_treasures();
}

void in_memory_from_sbrk(void)
{
    void **words = sbrk(1000 * sizeof *words);
    REQUIRE(words != (void *)-1);
    bury(&words[0]);
    bury(&words[999]);
    check_treasures();
}

void as_interior_past_the_end_or_tagged(void)
{
    static const uintptr_t offsets[] = {
        1,
        TREASURE_SIZE / 2,
        TREASURE_SIZE - 1,
        TREASURE_SIZE,
        (uintptr_t)1 << 48,
        (uintptr_t)1 << 63,
        ((uintptr_t)0xffff << 48) + TREASURE_SIZE,
    };
    static void *volatile places[COUNT_OF(offsets)];
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        bury_displaced(&places[i], offsets[i]);
    check_treasures();
}
