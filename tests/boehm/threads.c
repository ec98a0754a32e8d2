#include "batch.h"

#include "support/thread.h"

#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4 };

static struct batch batches[THREADS];
static sem_t ready, done;

/* The header has turned pthread_create into the collector's own. */
static pthread_t spawn_unregistered(void *(*run)(void *), void *argument)
{
#undef pthread_create
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, run, argument) == 0);
    return thread;
}

#undef pthread_join
static void join_unregistered(pthread_t thread)
{
    REQUIRE(pthread_join(thread, NULL) == 0);
}

static void *hold_and_churn(void *batch)
{
    void *held[BATCH];
    fill(batch, held);
    for (int i = 0; i < 5; i++) {
        churn(2 * MB);
        REQUIRE(is_kept(batch));
    }
    GC_reachable_here(held);
    return NULL;
}

void threads_share_objects(void)
{
    GC_INIT();
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        threads[i] = spawn(hold_and_churn, &batches[i]);
    for (int i = 0; i < THREADS; i++)
        join(threads[i]);
    collect();
}

static void *pass_on(void *argument)
{
    void **result = GC_MALLOC(sizeof(void *[BATCH]));
    REQUIRE(has_pattern(argument, OBJECT_SIZE, 0));
    fill(&batches[0], result);
    sem_post(&done);
    if (batches[1].links[1] != 0)
        pthread_exit(result);
    return result;
}

void thread_results_are_kept(void)
{
    GC_INIT();
    for (int exits = 0; exits < 2; exits++) {
        batches[1].links[1] = (GC_word)exits;
        pthread_t thread = spawn(pass_on, watched(&batches[1], 0));
        collect();
        await_post(&done);
        for (int i = 0; i < 5; i++) {
            usleep(1000);
            REQUIRE(is_kept(&batches[0]));
        }
        REQUIRE(GC_size(join(thread)) >= sizeof(void *[BATCH]));
    }
}

static void *register_and_churn(void *batch)
{
    struct GC_stack_base base;
    REQUIRE(!GC_thread_is_registered());
    REQUIRE(GC_get_stack_base(&base) == GC_SUCCESS);
    REQUIRE(GC_register_my_thread(&base) == GC_SUCCESS);
    REQUIRE(GC_register_my_thread(&base) == GC_DUPLICATE);
    hold_and_churn(batch);
    REQUIRE(GC_unregister_my_thread() == GC_SUCCESS);
    REQUIRE(!GC_thread_is_registered());
    return NULL;
}

static void churn_beside(void *(*run)(void *))
{
    pthread_t thread = spawn_unregistered(run, &batches[1]);
    hold_and_churn(&batches[0]);
    join_unregistered(thread);
    collect();
}

void threads_register_themselves(void)
{
    GC_INIT();
    GC_allow_register_threads();
    churn_beside(register_and_churn);
}

void unregistered_threads(void)
{
    GC_INIT();
    churn_beside(hold_and_churn);
}

static int wake_up[2];

/* A signal would end poll with EINTR. */
static void *sleep_soundly(void *unused)
{
    sem_post(&ready);
    REQUIRE(poll(&(struct pollfd){wake_up[0], POLLIN, 0}, 1, -1) == 1);
    return unused;
}

static void *hold_and_block(void *batch)
{
    void *held[BATCH];
    fill(batch, held);
    GC_do_blocking(sleep_soundly, NULL);
    GC_reachable_here(held);
    return NULL;
}

static void *reenter(void *batch)
{
    return GC_call_with_gc_active(hold_and_block, batch);
}

static void *hold_and_reenter(void *unused)
{
    void *held[BATCH];
    fill(&batches[0], held);
    GC_do_blocking(reenter, &batches[1]);
    GC_reachable_here(held);
    return unused;
}

void blocked_threads_sleep_on(void)
{
    GC_INIT();
    REQUIRE(pipe(wake_up) == 0);
    pthread_t blocked = spawn(hold_and_reenter, NULL);
    pthread_t stranger = spawn_unregistered(sleep_soundly, NULL);
    await_post(&ready);
    await_post(&ready);
    for (int i = 0; i < 10; i++)
        REQUIRE(is_kept(&batches[0]) && is_kept(&batches[1]));
    REQUIRE(write(wake_up[1], "", 1) == 1);
    join(blocked);
    join_unregistered(stranger);
}

static void *collect_when_ready(void *unused)
{
    sem_post(&done);
    await_post(&ready);
    collect();
    return unused;
}

static void *see_no_collection(void *result)
{
    GC_word before = GC_get_gc_no();
    sem_post(&ready);
    usleep(20000);
    REQUIRE(GC_get_gc_no() == before && GC_get_heap_size() > 0);
    return result;
}

void the_lock_holds_off_collection(void)
{
    GC_INIT();
    pthread_t thread = spawn(collect_when_ready, NULL);
    await_post(&done);
    REQUIRE(GC_call_with_alloc_lock(see_no_collection, &done) == &done);
    join(thread);
}

void forked_children_collect(void)
{
    GC_set_handle_fork(1);
    GC_INIT();
    void *held[BATCH];
    fill(&batches[0], held);
    pthread_t thread = spawn(hold_and_churn, &batches[1]);
    for (int i = 0; i < 5; i++) {
        int status = -1;
        pid_t child = fork();
        if (child == 0) {
            join(spawn(hold_and_churn, &batches[2]));
            _exit(!is_kept(&batches[0]));
        }
        while (waitpid(child, &status, 0) < 0)
            REQUIRE(errno == EINTR);
        REQUIRE(status == 0);
    }
    join(thread);
    GC_reachable_here(held);
}

static void *parcels[5000];
enum { DELIVERIES = 200 };

static void *free_parcels(void *unused)
{
    for (int round = 0; round < DELIVERIES; round++) {
        await_post(&ready);
        for (size_t i = 0; i < COUNT_OF(parcels); i++)
            GC_FREE(parcels[i]);
        sem_post(&done);
    }
    return unused;
}

void freed_by_another_thread(void)
{
    GC_INIT();
    GC_disable();
    pthread_t thread = spawn(free_parcels, NULL);
    for (int round = 0; round < DELIVERIES; round++) {
        for (size_t i = 0; i < COUNT_OF(parcels); i++)
            parcels[i] = GC_MALLOC_UNCOLLECTABLE(100);
        sem_post(&ready);
        await_post(&done);
    }
    join(thread);
    REQUIRE(GC_get_heap_size() < 16 * MB);
}

static void *hold_one(void *number)
{
    void *volatile object = watched(&batches[0], (size_t)number);
    sem_post(&ready);
    await_post(&done);
    return object;
}

void many_threads(void)
{
    GC_INIT();
    pthread_t threads[BATCH];
    for (int round = 0; round < 3; round++) {
        for (size_t i = 0; i < BATCH; i++) {
            threads[i] = spawn(hold_one, (void *)i);
            await_post(&ready);
        }
        REQUIRE(is_kept(&batches[0]));
        for (size_t i = 0; i < BATCH; i++)
            sem_post(&done);
        for (size_t i = 0; i < BATCH; i++)
            REQUIRE(has_pattern(join(threads[i]), OBJECT_SIZE, i));
    }
    REQUIRE(GC_get_heap_size() < 16 * MB);
}
