/* Each tracer marks from its own stack, and spills half of that when another
 * has nothing to do.  The flipping thread decides when the trace is over. */
#include "trace/parallel.h"

#include "os/lock.h"
#include "os/worker.h"
#include "space/index.h"
#include "trace/mark.h"
#include "trace/work.h"

#include <limits.h>

/* The marking between two looks at the clock and at the other tracers. */
#define STINT (16 * KB)

/* What is marked though the deadline has passed, so that a trace ends. */
#define LEAST_STINT ((size_t)512)

/* A shorter trace is over before a worker would be running. */
#define WORTH_A_WORKER (256 * KB)

/* Work is due sooner than this while a trace can be shared at all, and waking
 * takes about as long. */
#define SHORT_WAIT (100 * MICROSECOND)

struct pool {
    struct trace *trace;
    uint64_t deadline;
    size_t stint;
    unsigned started; /* tracers, the flipping thread among them */
    struct worker workers[MOST_WORKERS];

    /* These are shared. */
    unsigned seated; /* workers that have begun to run */
    unsigned busy;   /* tracers that may have work in hand */
    unsigned sleeping;
    uint32_t news; /* changes when an idle tracer should look again */
    bool is_over;
};

#define LOAD(variable) __atomic_load_n(&(variable), __ATOMIC_SEQ_CST)
#define ADD(variable, n) __atomic_add_fetch(&(variable), n, __ATOMIC_SEQ_CST)

static void announce(struct pool *pool)
{
    ADD(pool->news, 1);
    if (LOAD(pool->sleeping) != 0)
        fg_wake(&pool->news, INT_MAX);
}

static void await_news(struct pool *pool, uint32_t seen)
{
    if (fg_spin_for_change(&pool->news, seen, SHORT_WAIT))
        return;
    ADD(pool->sleeping, 1);
    fg_await_change(&pool->news, seen, FOREVER);
    ADD(pool->sleeping, UINT_MAX);
}

static void finish(struct pool *pool)
{
    __atomic_store_n(&pool->is_over, true, __ATOMIC_SEQ_CST);
    announce(pool);
}

/* The oldest entries go, since the deeper one lies the more it stands for. */
static void share(struct pool *pool, struct tracer *tracer)
{
    if (LOAD(pool->busy) > LOAD(pool->seated))
        return;
    if (!fg_has_listed_work(pool->trace, 1) && stack_depth(tracer) > 1)
        fg_spill(tracer, stack_depth(tracer) / 2);
    if (fg_has_listed_work(pool->trace, tracer->seat == 0))
        announce(pool);
}

/* One stint, and what goes with it.  False if the tracer has no work left. */
static bool work_a_while(struct pool *pool, struct tracer *tracer)
{
    if (!fg_mark_some(tracer, pool->stint))
        return false;
    if (ADD(pool->trace->scanned, pool->stint) >= pool->trace->quota &&
        pool->deadline != FOREVER && fg_now() > pool->deadline) {
        fg_spill(tracer, stack_depth(tracer));
        finish(pool);
        return false;
    }
    share(pool, tracer);
    return true;
}

/* Work is taken under the lock, and only by a tracer that counts as busy. */
static bool all_is_scanned(struct pool *pool)
{
    spin_lock(&pool->trace->lock);
    bool done = LOAD(pool->busy) == 0 && !fg_has_listed_work(pool->trace, 0);
    spin_unlock(&pool->trace->lock);
    return done;
}

/* False if the trace is over first. */
static bool await_work(struct pool *pool, unsigned seat)
{
    for (;;) {
        uint32_t seen = LOAD(pool->news);
        if (LOAD(pool->is_over) || (seat == 0 && all_is_scanned(pool)))
            return false;
        if (fg_has_listed_work(pool->trace, seat))
            return true;
        await_news(pool, seen);
    }
}

static void take_part(struct pool *pool, struct tracer *tracer)
{
    do {
        ADD(pool->busy, 1);
        while (work_a_while(pool, tracer))
            continue;
        ADD(pool->busy, UINT_MAX);
        announce(pool);
    } while (await_work(pool, tracer->seat));
}

static int run_worker(void *argument)
{
    struct pool *pool = argument;
    struct tracer tracer;
    fg_begin_tracer(&tracer, pool->trace, ADD(pool->seated, 1));
    if (await_work(pool, tracer.seat))
        take_part(pool, &tracer);
    return 0;
}

static void mark_with_workers(struct pool *pool, struct tracer *tracer)
{
    struct trace *trace = pool->trace;
    unsigned seats = trace->seats;
    ASSERT(!trace->pins_exactly && trace->on_awaited == NULL);
    trace->seats = MOST_WORKERS;
    fg_index_is_contended = trace->trusts_slots;
    while (pool->started < trace->workers &&
           fg_start_worker(&pool->workers[pool->started], pool->started - 1,
                           run_worker, pool))
        pool->started++;
    take_part(pool, tracer);
    finish(pool);
    for (unsigned i = 1; i < pool->started; i++)
        fg_join_worker(&pool->workers[i]);
    fg_index_is_contended = false;
    trace->seats = (unsigned)max_size(seats, pool->started);
}

/* A list is best left to one tracer. */
bool fg_mark_until(struct tracer *tracer, uint64_t deadline)
{
    struct trace *trace = tracer->trace;
    struct pool pool = {
        .trace = trace, .deadline = deadline, .started = 1, .busy = 1};
    pool.stint =
        deadline != FOREVER && fg_now() > deadline
            ? min_size(excess(trace->quota, trace->scanned) + LEAST_STINT,
                       STINT)
            : STINT;
    bool may_share = trace->workers > 1 && trace->on_awaited == NULL;
    ASSERT(tracer->seat == 0 && trace->workers <= MOST_WORKERS);
    for (size_t done = STINT; work_a_while(&pool, tracer); done += STINT) {
        if (may_share && done >= WORTH_A_WORKER &&
            (stack_depth(tracer) > 1 || fg_has_listed_work(trace, 1))) {
            pool.busy = 0;
            mark_with_workers(&pool, tracer);
            break;
        }
    }
    ASSERT(stack_depth(tracer) == 0);
    return !fg_has_listed_work(trace, 0);
}
