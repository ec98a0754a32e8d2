/* A stop takes no stack that a thread cannot spare, and misses none. */
#include "scenarios.h"

#include "support/nodes.h"

#include <alloca.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <ucontext.h>

enum { SIGNAL_STACK = 64 * KB };

static _Atomic bool is_ready, is_done;

static OWN_FRAME void spin(void)
{
    is_ready = true;
    while (!is_done)
        continue;
}

static void flip_beside(pthread_t thread)
{
    while (!is_ready)
        usleep(100);
    for (int i = 0; i < 3; i++) {
        flip();
        make_garbage(MB);
    }
    is_done = true;
    join(thread);
}

static void use_signal_stack(void *start, int flags)
{
    stack_t stack = {
        .ss_sp = start, .ss_flags = flags, .ss_size = SIGNAL_STACK};
    REQUIRE(sigaltstack(&stack, NULL) == 0);
}

/* As a goroutine does, it has other data just below its stack. */
static void *spin_on_a_tiny_stack(void *unused)
{
    static struct {
        char neighbour[32 * KB];
        char stack[512];
    } memory;
    static ucontext_t home, coroutine;
    node *volatile list = make_list(100);
    GC_ROOT(list);
    fill_pattern(memory.neighbour, sizeof memory.neighbour, 1);
    use_signal_stack(malloc(SIGNAL_STACK), 0);
    REQUIRE(getcontext(&coroutine) == 0);
    coroutine.uc_stack =
        (stack_t){.ss_sp = memory.stack, .ss_size = sizeof memory.stack};
    coroutine.uc_link = &home;
    makecontext(&coroutine, spin, 0);
    REQUIRE(swapcontext(&home, &coroutine) == 0);
    REQUIRE(has_pattern(memory.neighbour, sizeof memory.neighbour, 1));
    REQUIRE(is_list(list, 100));
    return unused;
}

/* Its registers are then on one stack, and its variables on another. */
static void *walk_beside_a_signal_stack(void *unused)
{
    use_signal_stack(malloc(SIGNAL_STACK), 0);
    const node *volatile on_stack = make_list(100);
    GC_ROOT(on_stack);
    const node *in_register = make_list(100);
    is_ready = true;
    while (!is_done)
        REQUIRE(is_list(in_register, 100) && is_list(on_stack, 100));
    return unused;
}

void a_stop_uses_the_signal_stack(void)
{
    flip_beside(spawn(spin_on_a_tiny_stack, NULL));
    is_ready = is_done = false;
    flip_beside(spawn(walk_beside_a_signal_stack, NULL));
}

static char *volatile handlers_frame;

static void note_frame(int number)
{
    (void)number;
    handlers_frame = __builtin_frame_address(0);
}

/* It leaves what the kernel needs for any signal, and 512 bytes. */
static void *fill_the_stack(void *unused)
{
    pthread_attr_t attributes;
    void *lowest = NULL;
    size_t size = 0;
    REQUIRE(pthread_getattr_np(pthread_self(), &attributes) == 0);
    REQUIRE(pthread_attr_getstack(&attributes, &lowest, &size) == 0);
    REQUIRE(raise(SIGUSR1) == 0);
    char *volatile filler = alloca(handlers_frame - (char *)lowest - 512);
    spin();
    return filler != NULL ? unused : NULL;
}

void a_stop_fits_on_a_full_stack(void)
{
    pthread_attr_t attributes;
    pthread_t thread;
    struct sigaction action = {.sa_handler = note_frame};
    REQUIRE(sigaction(SIGUSR1, &action, NULL) == 0);
    REQUIRE(pthread_attr_init(&attributes) == 0);
    REQUIRE(pthread_attr_setstacksize(&attributes, PTHREAD_STACK_MIN) == 0);
    REQUIRE(pthread_create(&thread, &attributes, fill_the_stack, NULL) == 0);
    flip_beside(thread);
}

static void spin_in_handler(int number)
{
    (void)number;
    spin();
}

static OWN_FRAME void raise_holding_a_list(void)
{
    node *volatile list = make_list(100);
    GC_ROOT(list);
    scrub_stack();
    REQUIRE(raise(SIGUSR1) == 0);
    REQUIRE(is_list(list, 100));
}

/* The handler runs above the frames that it interrupted, on the same stack. */
static void *raise_below_the_signal_stack(void *unused)
{
    const int autodisarm = INT_MIN;
    char stack[SIGNAL_STACK];
    use_signal_stack(stack, autodisarm);
    raise_holding_a_list();
    use_signal_stack(NULL, SS_DISABLE);
    return unused;
}

void a_disarmed_signal_stack_hides_nothing(void)
{
    struct sigaction action = {.sa_handler = spin_in_handler,
                               .sa_flags = SA_ONSTACK};
    REQUIRE(sigaction(SIGUSR1, &action, NULL) == 0);
    flip_beside(spawn(raise_below_the_signal_stack, NULL));
}
