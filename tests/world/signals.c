/* Nothing that a program does with its signals keeps a flip from stopping it,
 * and a flip does nothing to them. */
#include "work.h"

#include <signal.h>
#include <sys/time.h>

static sem_t ready;

static sigset_t block_all(void)
{
    sigset_t all;
    sigfillset(&all);
    REQUIRE(pthread_sigmask(SIG_SETMASK, &all, NULL) == 0);
    return all;
}

static void *work_masked(void *unused)
{
    block_all();
    work_through_flips(NULL);
    sigset_t mask;
    REQUIRE(pthread_sigmask(SIG_SETMASK, NULL, &mask) == 0);
    REQUIRE(sigismember(&mask, SIGUSR1) && sigismember(&mask, SIGRTMAX));
    return unused;
}

void one_masks_every_signal(void)
{
    run_on_threads(work_masked, 3);
    work_through_flips(NULL);
    sigset_t mask;
    REQUIRE(pthread_sigmask(SIG_SETMASK, NULL, &mask) == 0);
    REQUIRE(!sigismember(&mask, SIGUSR1));
}

static void *wait_for_any_signal(void *unused)
{
    sigset_t all = block_all();
    const node *list = make_list(1000);
    sem_post(&ready);
    int received = 0;
    REQUIRE(sigwait(&all, &received) == 0 && received == SIGUSR2);
    REQUIRE(is_list(list, 1000));
    return unused;
}

void one_sits_in_sigwait(void)
{
    pthread_t thread = spawn(wait_for_any_signal, NULL);
    await_post(&ready);
    flip_repeatedly(10);
    work_through_flips(NULL);
    REQUIRE(pthread_kill(thread, SIGUSR2) == 0);
    join(thread);
}

static void handle(int signal_number, void (*handler)(int), int flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    sigfillset(&action.sa_mask);
    REQUIRE(sigaction(signal_number, &action, NULL) == 0);
}

static void work_in_handler(int signal_number)
{
    (void)signal_number;
    const node *volatile list = make_list(1000);
    uint64_t goal = gc_get_stat(GC_STAT_FLIPS) + 10;
    while (gc_get_stat(GC_STAT_FLIPS) < goal)
        REQUIRE(is_list(list, 1000));
}

/* One list is on the signal stack alone, and one on the stack it left. */
static void *raise_on_signal_stack(void *unused)
{
    static char memory[128 * KB];
    const stack_t stack = {.ss_sp = memory, .ss_size = sizeof memory};
    REQUIRE(sigaltstack(&stack, NULL) == 0);
    node *volatile list = make_list(500);
    GC_ROOT(list);
    REQUIRE(raise(SIGUSR1) == 0);
    REQUIRE(is_list(list, 500));
    return unused;
}

void one_runs_on_a_signal_stack(void)
{
    handle(SIGUSR1, work_in_handler, SA_ONSTACK);
    start_flipping();
    join(spawn(raise_on_signal_stack, NULL));
    stop_flipping(10);
}

void every_handler_is_reset(void)
{
    start_flipping();
    for (int round = 0; round < 4; round++) {
        work_through_flips(NULL);
        for (int number = 1; number < NSIG; number++)
            (void)signal(number, round % 2 == 0 ? SIG_IGN : SIG_DFL);
    }
    work_through_flips(NULL);
    stop_flipping(10);
}

static node *ring;
static _Atomic unsigned readings;

/* In the middle of a flip, it would come round to the old copy. */
static void go_round_the_ring(int signal_number)
{
    (void)signal_number;
    const node *last = ring;
    while (last->right != NULL)
        last = last->right;
    REQUIRE(last->left == ring);
    readings++;
}

/* No handler may run, on any thread, while objects are half moved. */
void handlers_read_the_heap(void)
{
    const struct itimerval often = {{0, 300}, {0, 300}};
    REQUIRE(gc_add_root(&ring) == 0);
    ring = make_list(1);
    node *last = ring;
    GC_ROOT(last);
    for (int i = 0; i < 5000; i++)
        ring = make_node(NULL, ring, 0);
    GC_SET(last->left, ring);
    handle(SIGALRM, go_round_the_ring, SA_RESTART);
    REQUIRE(setitimer(ITIMER_REAL, &often, NULL) == 0);
    start_flipping();
    while (readings < 100 || !has_flipped(50))
        flip_repeatedly(4);
    stop_flipping(50);
}

/* glibc tells every thread of a change with the signal that stops them. */
void ids_change(void)
{
    start_flipping();
    while (!has_flipped(50)) {
        REQUIRE(setgid(getgid()) == 0);
        work_briefly(NULL);
    }
    stop_flipping(50);
}
