/* What one thread does must not keep another's flip from ending, nor the
 * reverse. */
#include "work.h"

#include <signal.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>

static _Atomic bool is_done;

static void *collect_without_rest(void *unused)
{
    while (!is_done)
        gc_collect();
    return unused;
}

/* The other thread needs the lock 3000 times, and must not lose it each time.
 */
void one_collects_without_rest(void)
{
    if (mode_is_sliced())
        skip_scenario("a tiny nursery makes as many flips by itself");
    pthread_t collector = spawn(collect_without_rest, NULL);
    while (gc_get_stat(GC_STAT_FLIPS) == 0)
        usleep(100);
    uint64_t before = gc_get_stat(GC_STAT_FLIPS);
    for (int i = 0; i < 3000; i++)
        REQUIRE(gc_malloc_atomic(40 * KB) != NULL);
    is_done = true;
    join(collector);
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) < before + 1000);
}

static sem_t is_deaf, may_listen;

/* So does pthread_kill, while it waits for a lock of the other thread's. */
static void *wait_deafly(void *unused)
{
    uint64_t all = UINT64_MAX;
    uint64_t before = 0;
    syscall(SYS_rt_sigprocmask, SIG_BLOCK, &all, &before, sizeof all);
    sem_post(&is_deaf);
    await_post(&may_listen);
    syscall(SYS_rt_sigprocmask, SIG_SETMASK, &before, NULL, sizeof all);
    return unused;
}

static void *release_later(void *unused)
{
    usleep(20000);
    sem_post(&may_listen);
    return unused;
}

void a_deaf_one_waits_for_a_stopped_one(void)
{
    pthread_t deaf = spawn(wait_deafly, NULL);
    await_post(&is_deaf);
    pthread_t other = spawn(release_later, NULL);
    collect();
    join(other);
    join(deaf);
}

static node *mailbox;

static void *post_a_list(void *unused)
{
    collect();
    mailbox = make_list(3);
    return unused;
}

/* The node is old by the time that it is filled, but is still the newest. */
void the_newest_object_is_filled_late(void)
{
    REQUIRE(gc_add_root(&mailbox) == 0);
    make_list(2);
    node *newest = make_node(NULL, NULL, 0);
    GC_ROOT(newest);
    REQUIRE(gc_get_stat(GC_STAT_ALLOCATED_BYTES) > 0);
    REQUIRE(gc_census(stdout) == 0);
    join(spawn(post_a_list, NULL));
    newest->left = mailbox;
    mailbox = NULL;
    work_through_flips(NULL);
    REQUIRE(is_list(newest->left, 3));
}

static volatile sig_atomic_t forks;

static void fork_now(int number)
{
    pid_t child = fork();
    if (child == 0)
        _exit(number);
    forks += waitpid(child, NULL, 0) == child;
}

/* With one thread, glibc's own malloc lets a handler do this. */
void a_handler_forks(void)
{
    const struct itimerval soon = {.it_value = {0, 200}};
    struct sigaction action = {.sa_handler = fork_now};
    REQUIRE(sigaction(SIGALRM, &action, NULL) == 0);
    for (int round = 1; round <= 40; round++) {
        REQUIRE(setitimer(ITIMER_REAL, &soon, NULL) == 0);
        while (forks < round)
            gc_get_stat(GC_STAT_ALLOCATED_BYTES);
    }
    work_through_flips(NULL);
}
