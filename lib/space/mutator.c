#include "space/mutator.h"

#include "containers/vector.h"
#include "os/cpu.h"
#include "os/lock.h"
#include "space/object.h"
#include "world/world.h"

#include <pthread.h>

/* What a busy thread allocates between two flips at least, and how long it
 * takes to fill a block at most. */
#define BUSY (256 * KB)
#define TIME_FOR_A_BLOCK (300 * MICROSECOND)

/* The header names it in assembly, which link-time optimization cannot read. */
FG_EXPORT FG_THREAD_LOCAL struct gc_thread_ gc_thread_ __attribute__((used));
FG_THREAD_LOCAL struct mutator *fg_self;
struct mutator *fg_mutators;

static VECTOR(struct mutator) records;
static struct mutator *unused_records;
static uint64_t allocated_by_the_dead;

static pthread_key_t exit_key;
static bool has_exit_key;
static FG_THREAD_LOCAL bool is_exiting;

static void give_up_runs(struct mutator *mutator, struct gc_thread_ *thread)
{
    fg_catch_up(mutator, thread);
    fg_leave_block(&mutator->small);
    fg_leave_block(&mutator->medium);
    thread->free = thread->top_of_space = NULL;
}

/* The thread's storage may be gone, but its run is zero after its last object.
 */
static void discard(struct mutator *mutator)
{
    struct gc_thread_ remains = {.free = mutator->small.free};
    while (remains.free < mutator->small.top_of_space &&
           header_bytes(*(any_word *)remains.free) != 0)
        remains.free += header_bytes(*(any_word *)remains.free);
    give_up_runs(mutator, &remains);
    fg_empty_cache(&mutator->cache);
    allocated_by_the_dead += mutator->allocated;

    struct mutator **link = &fg_mutators;
    while (*link != mutator)
        link = &(*link)->next;
    *link = mutator->next;
    mutator->next = unused_records;
    unused_records = mutator;
}

static void detach(void *unused)
{
    (void)unused;
    is_exiting = true;
    if (fg_self == NULL)
        return;
    fg_lock_heap();
    give_up_runs(fg_self, &gc_thread_);
    discard(fg_self);
    fg_self = NULL;
    fg_use_cache(NULL);
    fg_unlock_heap();
}

static void attach(void)
{
    struct mutator *mutator = unused_records;
    if (mutator != NULL)
        unused_records = mutator->next;
    else if (RESERVE(records, records.length + 1))
        mutator = &records.items[records.length++];
    else
        return;
    *mutator =
        (struct mutator){.next_block_size = 2 * PAGE, .next = fg_mutators};
    fg_mutators = fg_self = mutator;
    fg_use_cache(&mutator->cache);
    if (!has_exit_key)
        has_exit_key = pthread_key_create(&exit_key, detach) == 0;
}

/* A thread that exits without its destructor is noticed by the next flip. */
struct mutator *fg_begin_call(void)
{
    if (LIKELY(fg_self != NULL))
        return fg_self;
    fg_lock_heap();
    attach();
    fg_unlock_heap();
    if (has_exit_key && fg_self != NULL && !is_exiting)
        pthread_setspecific(exit_key, fg_self);
    return fg_self;
}

void fg_end_call(void)
{
    if (UNLIKELY(is_exiting) && !fg_heap.has_barrier &&
        (fg_self == NULL || fg_self->held_count == 0))
        detach(NULL);
}

bool fg_thread_is_exiting(void)
{
    return is_exiting;
}

size_t fg_hold(struct held_call call)
{
    size_t depth = min_size(fg_self->held_count, HELD_CALLS - 1);
    fg_self->held[depth] = call;
    fg_self->held_count = depth + 1;
    return depth;
}

void fg_let_go(size_t depth)
{
    fg_self->held_count = depth;
}

void fg_forget_ended_calls(const void *frame)
{
    while (fg_self != NULL && fg_self->held_count != 0 &&
           fg_self->held[fg_self->held_count - 1].frame <= frame)
        fg_self->held_count--;
}

static void settle_stopped(struct mutator *mutator, struct gc_thread_ *thread)
{
    bool has_bumped = thread->free != mutator->small.free;
    mutator->is_alive = true;
    if (mutator->is_allocating) {
        give_up_runs(mutator, thread);
        mutator->newest = NULL;
        return;
    }
    fg_catch_up(mutator, thread);
    if (mutator->small.block != NULL)
        mutator->small.block->fresh_end = mutator->small.free;
    if (mutator->medium.block != NULL)
        mutator->medium.block->fresh_end = mutator->medium.free;
    if (has_bumped && fg_heap.has_barrier)
        mutator->newest = fg_find_object(thread->free);
}

static void discard_all_but_the_alive(void)
{
    for (struct mutator *each = fg_mutators, *next; each != NULL; each = next) {
        next = each->next;
        if (each != fg_self && !each->is_alive)
            discard(each);
        each->is_alive = false;
    }
}

void fg_give_up_own_runs(void)
{
    if (fg_self != NULL)
        give_up_runs(fg_self, &gc_thread_);
}

void fg_settle_mutators(void)
{
    if (fg_self != NULL)
        settle_stopped(fg_self, &gc_thread_);
    const struct standstill *stopped;
    for (size_t i = 0; (stopped = fg_next_stopped(&i)) != NULL;) {
        struct mutator **mutator = fg_thread_local(stopped, &fg_self);
        if (*mutator != NULL)
            settle_stopped(*mutator, fg_thread_local(stopped, &gc_thread_));
    }
    discard_all_but_the_alive();
}

void fg_await_allocators(void)
{
    uint64_t deadline = fg_now() + TIME_FOR_A_BLOCK;
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next)
        while (each != fg_self && each->is_busy && !each->is_allocating &&
               fg_now() < deadline)
            cpu_relax();
}

void fg_forget_other_mutators(void)
{
    discard_all_but_the_alive();
}

uint64_t fg_allocated_bytes(void)
{
    /* Catching up would hide from a flip which object is the newest. */
    uint64_t total = allocated_by_the_dead;
    if (fg_self != NULL)
        total += (uintptr_t)gc_thread_.free - (uintptr_t)fg_self->small.free;
    for (const struct mutator *each = fg_mutators; each != NULL;
         each = each->next)
        total += __atomic_load_n(&each->allocated, __ATOMIC_RELAXED);
    return total;
}

size_t fg_count_busy_mutators(void)
{
    size_t busy = 0;
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next) {
        uint64_t allocated =
            __atomic_load_n(&each->allocated, __ATOMIC_RELAXED);
        each->is_busy = allocated - each->counted >= BUSY;
        busy += each->is_busy;
        each->counted = allocated;
    }
    return max_size(busy, 1);
}
