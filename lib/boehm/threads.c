#include "boehm/threads.h"

#include "boehm/lock.h"
#include "containers/vector.h"

#include <sys/resource.h>
#include <unistd.h>

extern void *__libc_stack_end __attribute__((visibility("default")));

/* The kernel maps nothing else this near the main stack, even if its limit has
 * been raised since.  A thread that is deeper is found by its mapping. */
#define SURELY_STACK (120 * MB)

static struct cell_cache no_cells;

FG_THREAD_LOCAL struct thread *fg_thread;
FG_THREAD_LOCAL struct cell_cache *fg_cells = &no_cells;

/* A record keeps its counts when another thread takes it over. */
static struct {
    VECTOR(struct thread) records;
    pthread_key_t exit_key;
    bool has_hooks;
} threads;

static struct thread *next_record(struct thread *previous)
{
    size_t length = __atomic_load_n(&threads.records.length, __ATOMIC_ACQUIRE);
    size_t i =
        previous == NULL ? 0 : (size_t)(previous - threads.records.items) + 1;
    return i < length ? &threads.records.items[i] : NULL;
}

struct thread *fg_next_thread(struct thread *previous)
{
    do
        previous = next_record(previous);
    while (previous != NULL && previous->id == 0);
    return previous;
}

struct traffic fg_count_traffic(void)
{
    struct traffic sum = {0, 0};
    for (struct thread *each = NULL; (each = next_record(each)) != NULL;) {
        sum.allocated +=
            __atomic_load_n(&each->cache.allocated, __ATOMIC_RELAXED);
        sum.freed += __atomic_load_n(&each->freed, __ATOMIC_RELAXED);
    }
    if (thread_is_active())
        sum.allocated -= fg_bytes_left_in_runs(fg_cells);
    return sum;
}

void fg_forget_thread(struct thread *thread)
{
    fg_abandon_cell_cache(&thread->cache);
    thread->id = 0;
}

static void forget_other_threads(void)
{
    FOR_EACH_THREAD (thread) {
        if (thread != fg_thread)
            fg_forget_thread(thread);
        else
            thread->id = gettid();
    }
}

/* The program's own destructors may still use the heap, so this one waits for
 * their second round. */
static void unregister_at_exit(void *round)
{
    if (round != &threads)
        pthread_setspecific(threads.exit_key, &threads);
    else
        fg_unregister_thread();
}

struct range fg_first_stack(void)
{
    struct rlimit limit = {0, 0};
    getrlimit(RLIMIT_STACK, &limit);
    struct range stack = {(char *)((uintptr_t)__libc_stack_end -
                                   min_size(limit.rlim_cur, SURELY_STACK)),
                          __libc_stack_end};

    /* For the main thread, libc would read a long file in /proc. */
    pthread_attr_t attributes;
    if ((gettid() == getpid() && range_holds(stack, &attributes)) ||
        pthread_getattr_np(pthread_self(), &attributes) != 0)
        return stack;
    void *start = NULL;
    size_t size = 0;
    pthread_attr_getstack(&attributes, &start, &size);
    pthread_attr_destroy(&attributes);
    return (struct range){start, (char *)start + size};
}

static struct thread *unused_record(void)
{
    FOR_EACH (record, threads.records)
        if (record->id == 0)
            return record;
    size_t length = threads.records.length;
    if (!RESERVE(threads.records, length + 1))
        return NULL;
    __atomic_store_n(&threads.records.length, length + 1, __ATOMIC_RELEASE);
    return &threads.records.items[length];
}

static void enrol(struct thread *thread, struct range stack)
{
    thread->id = gettid();
    thread->handle = pthread_self();
    thread->stack = stack;
    thread->bottom = stack.end;
    thread->is_first = !threads.has_hooks;
    if (thread->is_first && GC_stackbottom == NULL)
        GC_stackbottom = stack.end;
    if (!threads.has_hooks) {
        pthread_key_create(&threads.exit_key, unregister_at_exit);
        pthread_atfork(NULL, NULL, forget_other_threads);
        threads.has_hooks = true;
    }
    pthread_setspecific(threads.exit_key, thread);
    fg_thread = thread;
}

bool fg_activate_thread(void)
{
    if (fg_thread == NULL) {
        struct range stack = fg_first_stack();
        lock_allocator();
        struct thread *thread = unused_record();
        if (thread != NULL) {
            enrol(thread, stack);
            fg_block_thread(NULL);
        }
        unlock_allocator();
    } else if (!thread_is_active()) {
        fg_block_thread(NULL);
    }
    return fg_thread != NULL;
}

void fg_block_thread(char *at)
{
    lock_allocator();
    fg_thread->blocked_at = at;
    fg_cells = at == NULL ? &fg_thread->cache : &no_cells;
    unlock_allocator();
}

void fg_unregister_thread(void)
{
    if (fg_thread == NULL)
        return;
    lock_allocator();
    fg_empty_cell_cache(&fg_thread->cache);
    fg_forget_thread(fg_thread);
    fg_thread = NULL;
    fg_cells = &no_cells;
    unlock_allocator();
}
