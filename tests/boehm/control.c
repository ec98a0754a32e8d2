#include "batch.h"

#include <setjmp.h>
#include <signal.h>
#include <string.h>

static struct batch batch;

void statistics(void)
{
    GC_INIT();
    REQUIRE(GC_get_version() >> 8 == (8 << 8 | 2));
    collect();
    size_t total = GC_get_total_bytes();
    void *volatile kept = GC_MALLOC_ATOMIC(3 * MB);
    churn(MB);
    REQUIRE(GC_get_total_bytes() - total >= 4 * MB - 64 * KB);
    REQUIRE(GC_get_total_bytes() - total < 6 * MB);
    collect();
    REQUIRE(GC_get_bytes_since_gc() < 64 * KB);
    REQUIRE(GC_get_memory_use() >= 3 * MB);

    struct GC_prof_stats_s stats;
    GC_word size;
    GC_word unused;
    REQUIRE(GC_get_prof_stats(&stats, sizeof stats) == sizeof stats);
    GC_get_heap_usage_safe(&size, &unused, NULL, NULL, NULL);
    REQUIRE(size == GC_get_heap_size() && unused == GC_get_free_bytes());
    REQUIRE(size - unused >= 3 * MB && size - unused < 4 * MB);
    REQUIRE(stats.gc_no == GC_get_gc_no());
    REQUIRE(stats.heapsize_full == size + stats.unmapped_bytes);

    REQUIRE(GC_expand_hp(64 * MB) && GC_get_heap_size() >= size + 64 * MB);
    churn(20 * MB);
    REQUIRE(GC_get_gc_no() == stats.gc_no && GC_size(kept) >= 3 * MB);
}

static int give_up(void)
{
    return 1;
}

void disabling_nests(void)
{
    GC_INIT();
    GC_word before = GC_get_gc_no();
    GC_disable();
    GC_disable();
    GC_enable();
    churn(20 * MB);
    GC_gcollect();
    REQUIRE(GC_is_disabled());
    GC_enable();
    REQUIRE(!GC_try_to_collect(give_up) && GC_get_gc_no() == before);

    GC_set_disable_automatic_collection(1);
    churn(20 * MB);
    REQUIRE(GC_get_gc_no() == before);
    collect();
}

static char events[32];

static void note_event(GC_EventType event)
{
    if (event <= GC_EVENT_END)
        events[strlen(events)] = (char)('0' + event);
}

static void note_start(void)
{
    events[strlen(events)] = 's';
}

void events_come_in_order(void)
{
    GC_INIT();
    GC_set_start_callback(note_start);
    GC_set_on_collection_event(note_event);
    collect();
    REQUIRE(strcmp(events, "0s12345") == 0);
}

static size_t refused;

static void *note_refusal(size_t size)
{
    refused = size;
    return NULL;
}

static OWN_FRAME size_t fill_the_heap(void)
{
    static void *objects[100000];
    size_t count = 0;
    while ((objects[count] = GC_MALLOC(1000)) != NULL)
        REQUIRE(++count < COUNT_OF(objects));
    explicit_bzero(objects, sizeof objects);
    return count * 1000;
}

void out_of_memory(void)
{
    GC_INIT();
    GC_set_warn_proc(GC_ignore_warn_proc);
    GC_set_oom_fn(note_refusal);
    volatile size_t absurd = SIZE_MAX - 7;
    REQUIRE(GC_MALLOC(absurd) == NULL && refused == absurd);

    GC_set_max_heap_size(16 * MB);
    size_t got = fill_the_heap();
    REQUIRE(got > 12 * MB && got <= 16 * MB && refused == 1000);
    collect();
    churn(40 * MB);
}

void variables_are_read(void)
{
    setenv("GC_INITIAL_HEAP_SIZE", "32M", 1);
    setenv("GC_MAXIMUM_HEAP_SIZE", "65536k", 1);
    setenv("GC_FREE_SPACE_DIVISOR", "7", 1);
    setenv("GC_DONT_GC", "", 1);
    GC_INIT();
    GC_set_warn_proc(GC_ignore_warn_proc);
    REQUIRE(GC_get_heap_size() >= 32 * MB && GC_MALLOC(65 * MB) == NULL);
    REQUIRE(GC_get_free_space_divisor() == 7 && GC_is_disabled());
}

/* The only pointers to the batch keep moving between old objects. */
void incremental_mode(void)
{
    static void **holders[2000];
    GC_INIT();
    GC_set_time_limit(1);
    GC_enable_incremental();
    REQUIRE(GC_is_incremental_mode());
    for (size_t i = 0; i < COUNT_OF(holders); i++)
        holders[i] = GC_MALLOC(sizeof(void *[BATCH]));
    fill(&batch, holders[0]);
    for (size_t i = 1; i < COUNT_OF(holders); i++) {
        memcpy(holders[i], holders[i - 1], sizeof(void *[BATCH]));
        explicit_bzero(holders[i - 1], sizeof(void *[BATCH]));
        churn(20 * KB);
    }
    while (GC_collect_a_little())
        continue;
    REQUIRE(is_kept(&batch));
}

static sigjmp_buf prompt;

static void return_to_prompt(int number)
{
    siglongjmp(prompt, number);
}

static void interrupt_marking(GC_EventType event)
{
    if (event == GC_EVENT_MARK_START)
        REQUIRE(raise(SIGINT) == 0);
}

/* So an interactive program deals with control-C. */
void jumps_out_of_a_collection(void)
{
    static void *slots[BATCH];
    GC_INIT();
    fill(&batch, slots);
    REQUIRE(signal(SIGINT, return_to_prompt) != SIG_ERR);
    GC_set_on_collection_event(interrupt_marking);
    if (sigsetjmp(prompt, 1) == 0) {
        GC_gcollect();
        abort();
    }
    GC_set_on_collection_event(NULL);
    REQUIRE(is_kept(&batch));
}

void dead_objects_are_spoiled(void)
{
    static void *slots[BATCH];
    static struct batch hidden;
    setenv("FLIPGC_VERIFY", "1", 1);
    GC_INIT();
    fill(&batch, slots);
    hidden = batch;
    explicit_bzero(slots + 1, sizeof slots - sizeof *slots);
    REQUIRE(is_reclaimed(&batch));
    for (size_t i = 0; i < BATCH; i++)
        REQUIRE(has_pattern(GC_REVEAL_POINTER(hidden.links[i]), 8, i) ==
                (batch.links[i] != 0));
}

void executable_objects(void)
{
    GC_set_pages_executable(1);
    GC_INIT();
    uintptr_t code = (uintptr_t)GC_MALLOC_ATOMIC(20 * MB);
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[512];
    char *rest = NULL;
    do
        REQUIRE(fgets(line, sizeof line, maps) != NULL);
    while (strtoul(strchr(line, '-') + 1, &rest, 16) <= code);
    REQUIRE(strncmp(rest, " rwx", 4) == 0 && fclose(maps) == 0);
}

static size_t failed_checks;

static void note_failed_check(void *first, void *second)
{
    failed_checks += first != second;
}

void pointer_checks(void)
{
    GC_INIT();
    GC_same_obj_print_proc = note_failed_check;
    char *object = GC_MALLOC(100);
    void *cursor = object;
    REQUIRE(GC_post_incr(&cursor, 60) == object && cursor == object + 60);
    REQUIRE(GC_pre_incr(&cursor, 40) == object + 100 && failed_checks == 0);
    GC_pre_incr(&cursor, 100);
    REQUIRE(failed_checks == 1);
}

static void count_watched(void *object, size_t size, void *count)
{
    for (size_t i = 0; i < BATCH; i++)
        *(size_t *)count += GC_HIDE_POINTER(object) == batch.links[i] &&
                            size >= OBJECT_SIZE && GC_is_marked(object);
}

void reachable_objects_are_listed(void)
{
    static void *slots[BATCH];
    size_t count = 0;
    GC_INIT();
    fill(&batch, slots);
    collect();
    GC_alloc_lock();
    GC_enumerate_reachable_objects_inner(count_watched, &count);
    GC_alloc_unlock();
    REQUIRE(count == BATCH);
    GC_reachable_here(slots);
}
