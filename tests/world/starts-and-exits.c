/* Threads start and end, in every way, at any moment of a flip. */
#include "work.h"

#include <limits.h>
#include <sched.h>

static sem_t started, released;

static void *hold_a_list(void *length)
{
    node *list = make_list((long)length);
    GC_ROOT(list);
    sem_post(&started);
    await_post(&released);
    REQUIRE(is_list(list, (long)length));
    return NULL;
}

void hundreds_at_once(void)
{
    enum { COUNT = 300 };
    pthread_t threads[COUNT];
    for (long i = 0; i < COUNT; i++)
        threads[i] = spawn(hold_a_list, (void *)i);
    for (long i = 0; i < COUNT; i++)
        await_post(&started);
    flip_repeatedly(2);
    work_through_flips(NULL);
    for (long i = 0; i < COUNT; i++)
        sem_post(&released);
    for (long i = 0; i < COUNT; i++)
        join(threads[i]);
}

enum ending { RETURNS, EXITS, CANCELLED_WAITING, CANCELLED_SPINNING, ENDINGS };

/* All but a return leave the frame on the shadow stack. */
static void *end_by(void *how)
{
    enum ending ending = (enum ending)(uintptr_t)how;
    node *tree = make_tree(4, 1);
    GC_ROOT(tree);
    work_briefly(NULL);
    REQUIRE(is_tree(tree, 4, 1));
    if (ending == EXITS)
        pthread_exit(NULL);
    if (ending == CANCELLED_WAITING)
        for (;;)
            pause();
    if (ending == CANCELLED_SPINNING) {
        REQUIRE(pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL) == 0);
        for (;;)
            sched_yield();
    }
    return NULL;
}

static void *start_and_end_threads(void *unused)
{
    for (int round = 0; round < 25; round++) {
        pthread_t threads[ENDINGS];
        REQUIRE(pthread_detach(spawn(work_briefly, NULL)) == 0);
        for (uintptr_t ending = 0; ending < ENDINGS; ending++)
            threads[ending] = spawn(end_by, (void *)ending);
        work_briefly(NULL);
        for (size_t ending = 0; ending < ENDINGS; ending++) {
            bool cancel = ending >= CANCELLED_WAITING;
            REQUIRE(!cancel || pthread_cancel(threads[ending]) == 0);
            REQUIRE(join(threads[ending]) ==
                    (cancel ? PTHREAD_CANCELED : NULL));
        }
    }
    return unused;
}

void hundreds_start_exit_and_are_cancelled(void)
{
    start_flipping();
    run_on_threads(start_and_end_threads, 3);
    stop_flipping(10);
    REQUIRE(peak_resident_bytes() < 80 * MB);
}

static void *flip_while_cancelled(void *has_finished)
{
    REQUIRE(pthread_cancel(pthread_self()) == 0);
    work_through_flips(NULL);
    collect();
    *(bool *)has_finished = true;
    pthread_testcancel();
    return NULL;
}

/* A flip opens and reads files, but must be no cancellation point. */
void cancellation_is_pending_in_a_flip(void)
{
    bool has_finished = false;
    pthread_t thread = spawn(flip_while_cancelled, &has_finished);
    REQUIRE(join(thread) == PTHREAD_CANCELED && has_finished);
    work_through_flips(NULL);
}

static pthread_key_t key;
static _Atomic int destructions;

/* By setting the key again it is called in every round, even the last. */
static void destroy(void *value)
{
    work_briefly(NULL);
    destructions++;
    REQUIRE(pthread_setspecific(key, value) == 0);
}

static void *set_key(void *works_first)
{
    REQUIRE(pthread_setspecific(key, &key) == 0);
    return works_first ? work_briefly(NULL) : NULL;
}

void destructors_allocate(void)
{
    start_flipping();
    work_briefly(NULL);
    REQUIRE(pthread_key_create(&key, destroy) == 0);
    int threads = 0;
    for (; !has_flipped(30); threads++)
        join(spawn(set_key, threads % 2 == 0 ? &key : NULL));
    stop_flipping(30);
    REQUIRE(destructions == threads * PTHREAD_DESTRUCTOR_ITERATIONS);
}

static node *heirloom;

static void *outlive(void *main_thread)
{
    join((pthread_t)main_thread);
    run_on_threads(work_through_flips, 2);
    flip_repeatedly(4);
    REQUIRE(is_tree(heirloom, 8, 1));
    exit(EXIT_SUCCESS);
}

/* It lingers as a zombie that takes no signal, and /proc/self goes blank. */
void the_main_thread_has_exited(void)
{
    REQUIRE(!mode_is_precise() || gc_add_root(&heirloom) == 0);
    heirloom = make_tree(8, 1);
    node *abandoned = make_list(10);
    GC_ROOT(abandoned);
    spawn(outlive, (void *)pthread_self());
    pthread_exit(NULL);
}

static void work_at_exit(void)
{
    work_through_flips(NULL);
}

void the_process_exits_during_flips(void)
{
    REQUIRE(atexit(work_at_exit) == 0);
    start_flipping();
    work_through_flips(NULL);
}
