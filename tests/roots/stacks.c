/* Pointers on stacks of every kind, and on their way to or from a thread. */
#include "treasure.h"

#include "support/mode.h"
#include "support/nodes.h"
#include "support/thread.h"

#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#define STACK_SIZE (128 * KB)

void on_the_stack(void)
{
    void *volatile local;
    bury(&local);
    check_treasures();
}

static sem_t buried, checked;

static void *bury_and_wait(void *unused)
{
    void *volatile local;
    bury(&local);
    sem_post(&buried);
    await_post(&checked);
    return unused;
}

void on_the_stack_of_another_thread(void)
{
    pthread_t thread = spawn(bury_and_wait, NULL);
    await_post(&buried);
    check_treasures_survive();
    sem_post(&checked);
    join(thread);
}

static ucontext_t home, suspended, running;

static void bury_and_yield(void)
{
    void *volatile local;
    bury(&local);
    REQUIRE(swapcontext(&suspended, &home) == 0);
}

static void enter(ucontext_t *context, void *stack, void (*run)(void))
{
    REQUIRE(getcontext(context) == 0);
    context->uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_SIZE};
    context->uc_link = &home;
    makecontext(context, run, 0);
    REQUIRE(swapcontext(&home, context) == 0);
}

/* The flips happen on one coroutine, with a second suspended and this frame
 * waiting.  If the stacks are a caller's locals, this frame is below the stack
 * pointer, where a stack is usually dead. */
static OWN_FRAME void check_coroutines(char *two_stacks)
{
    void *volatile local;
    bury(&local);
    enter(&suspended, two_stacks, bury_and_yield);
    enter(&running, two_stacks + STACK_SIZE, on_the_stack);
}

void on_coroutine_stacks_from_mmap(void)
{
    char *stacks = mmap(NULL, 2 * STACK_SIZE, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    REQUIRE(stacks != MAP_FAILED);
    check_coroutines(stacks);
}

void on_coroutine_stacks_from_the_heap(void)
{
    if (mode_is_generational())
        skip_scenario("a stack is not written with GC_SET");
    check_coroutines(allocate_untyped(2 * STACK_SIZE));
}

static void forget_the_way_back(void)
{
    void *volatile local;
    memset(&running, 0, sizeof running);
    bury(&local);
    check_treasures_survive();
    exit(EXIT_SUCCESS);
}

static OWN_FRAME void prepare_last_coroutine(void)
{
    REQUIRE(getcontext(&running) == 0);
    running.uc_stack =
        (stack_t){.ss_sp = allocate_untyped(STACK_SIZE), .ss_size = STACK_SIZE};
    makecontext(&running, forget_the_way_back, 0);
}

/* Only the stack pointer keeps this stack itself alive. */
void on_a_stack_that_nothing_points_at(void)
{
    if (mode_is_generational())
        skip_scenario("a stack is not written with GC_SET");
    prepare_last_coroutine();
    scrub_stack();
    REQUIRE(setcontext(&running) == 0);
}

void on_coroutine_stacks_inside_the_stack(void)
{
    char stacks[2 * STACK_SIZE];
    check_coroutines(stacks);
}

static void handle(int signal_number)
{
    (void)signal_number;
    on_the_stack();
}

static OWN_FRAME void check_signal_stack(void *memory)
{
    const stack_t stack = {.ss_sp = memory, .ss_size = STACK_SIZE};
    const struct sigaction action = {.sa_handler = handle,
                                     .sa_flags = SA_ONSTACK};
    REQUIRE(sigaltstack(&stack, NULL) == 0);
    REQUIRE(sigaction(SIGUSR1, &action, NULL) == 0);
    void *volatile interrupted;
    bury(&interrupted);
    REQUIRE(raise(SIGUSR1) == 0 && interrupted == NULL);
}

void on_a_signal_stack(void)
{
    static char stack[STACK_SIZE];
    check_signal_stack(stack);
}

void on_a_signal_stack_inside_the_stack(void)
{
    char stack[STACK_SIZE];
    check_signal_stack(stack);
}

static void *return_when_checked(void *treasure)
{
    await_post(&checked);
    return treasure;
}

static void *volatile parcel;

static OWN_FRAME pthread_t send_treasure(void)
{
    bury(&parcel);
    pthread_t thread = spawn(return_when_checked, parcel);
    parcel = NULL;
    return thread;
}

/* On one processor, a new thread seldom runs before its creator waits. */
void as_the_argument_of_a_new_thread(void)
{
    cpu_set_t here;
    CPU_ZERO(&here);
    CPU_SET(sched_getcpu(), &here);
    REQUIRE(sched_setaffinity(0, sizeof here, &here) == 0);
    for (int i = 0; i < 20; i++) {
        send_treasure();
        collect();
    }
    check_treasures_survive();
}

static _Atomic pid_t finisher;

static void *return_treasure(void *unused)
{
    (void)unused;
    bury(&parcel);
    finisher = gettid();
    return parcel;
}

void as_the_result_of_a_finished_thread(void)
{
    pthread_t thread = spawn(return_treasure, NULL);
    while (finisher == 0 || tgkill(getpid(), finisher, 0) == 0)
        usleep(1000);
    parcel = NULL;
    check_treasures_survive();
    REQUIRE(gc_size(join(thread)) >= TREASURE_SIZE);
}
