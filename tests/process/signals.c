/* The program's own signals do what they would have done without stops. */
#include "scenarios.h"

#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/select.h>

static _Atomic pid_t sleeper;
static sem_t woke;
static int silent[2];

/* A stop may find it at the end of this call, which is not the wait. */
static void make_a_system_call(int number)
{
    (void)number;
    getppid();
}

static void catch_without_restart(void)
{
    struct sigaction action = {.sa_handler = make_a_system_call};
    REQUIRE(sigaction(SIGUSR1, &action, NULL) == 0 && pipe(silent) == 0);
}

static void *read_until_signalled(void *unused)
{
    char byte;
    sleeper = gettid();
    REQUIRE(read(silent[0], &byte, 1) == -1 && errno == EINTR);
    return unused;
}

typedef struct {
    pthread_t target;
} sender;

/* It runs while the other threads are stopped. */
static void send_while_tracing(sender *self, gc_visitor *visitor)
{
    (void)visitor;
    if (self->target != 0)
        pthread_kill(self->target, SIGUSR1);
    self->target = 0;
}
GC_TYPE_TRACED(sender, send_while_tracing);

void a_signal_during_a_stop_ends_a_read(void)
{
    catch_without_restart();
    sender *object = GC_NEW(sender);
    GC_ROOT(object);
    pthread_t reader = spawn(read_until_signalled, NULL);
    await_sleep(&sleeper);
    object->target = reader;
    flip();
    join(reader);
}

/* The first four are the waits that a program can enter without a race. */
enum { MASKED_WAITS = 4, WAITS = 8, ROUNDS = 1000 };

static int wait_in(int kind, int epoll)
{
    static sem_t never;
    struct timespec ages = {INT32_MAX, 0};
    struct epoll_event event;
    sigset_t none;
    sigemptyset(&none);
    switch (kind) {
    case 0:
        return sigsuspend(&none);
    case 1:
        return ppoll(NULL, 0, &ages, &none);
    case 2:
        return pselect(0, NULL, NULL, NULL, NULL, &none);
    case 3:
        return epoll_pwait(epoll, &event, 1, -1, &none);
    case 4:
        return pause();
    case 5:
        return nanosleep(&ages, NULL);
    case 6:
        return sem_timedwait(&never, &ages);
    default:
        return (int)read(silent[0], &event, 1);
    }
}

static void *wait_in_turn(void *unused)
{
    int epoll = epoll_create1(0);
    sigset_t usr1;
    sigemptyset(&usr1);
    sigaddset(&usr1, SIGUSR1);
    sleeper = gettid();
    for (int round = 0; round < ROUNDS; round++) {
        bool masked = round % WAITS < MASKED_WAITS;
        pthread_sigmask(masked ? SIG_BLOCK : SIG_UNBLOCK, &usr1, NULL);
        sem_post(&woke);
        REQUIRE(wait_in(round % WAITS, epoll) == -1 && errno == EINTR);
    }
    return unused;
}

static sem_t stop_wanted, stop_over;

static void *stop_on_request(void *unused)
{
    for (;;) {
        await_post(&stop_wanted);
        flip();
        sem_post(&stop_over);
    }
    return unused;
}

/* Each wait gets one signal, around the time of a stop.  One that was swallowed
 * would leave this waiting for good. */
void no_signal_is_swallowed(void)
{
    catch_without_restart();
    pthread_t waiter = spawn(wait_in_turn, NULL);
    spawn(stop_on_request, NULL);
    for (int round = 0; round < ROUNDS; round++) {
        await_post(&woke);
        await_sleep(&sleeper);
        sem_post(&stop_wanted);
        for (volatile int delay = round / WAITS * 400; delay > 0; delay--)
            continue;
        REQUIRE(pthread_kill(waiter, SIGUSR1) == 0);
        await_post(&stop_over);
    }
    join(waiter);
}

static volatile sig_atomic_t received;

static void take_number(int number)
{
    received = number;
}

static void take_value(int number, siginfo_t *info, void *context)
{
    REQUIRE(number == SIGUSR2 && context != NULL);
    received = info->si_value.sival_int;
}

void handlers_are_given_back_as_they_were_set(void)
{
    struct sigaction action = {.sa_sigaction = take_value,
                               .sa_flags = SA_SIGINFO};
    struct sigaction before;
    REQUIRE(signal(SIGUSR2, make_a_system_call) == SIG_DFL);
    REQUIRE(signal(SIGUSR2, take_number) == make_a_system_call);
    REQUIRE(sigaction(SIGUSR2, &action, &before) == 0);
    REQUIRE(before.sa_handler == take_number);
    REQUIRE((before.sa_flags & (SA_SIGINFO | SA_RESTART)) == SA_RESTART);
    REQUIRE(pthread_sigqueue(pthread_self(), SIGUSR2, (union sigval){77}) == 0);
    REQUIRE(received == 77);

    REQUIRE(sigaction(SIGUSR2, &before, &action) == 0);
    REQUIRE(action.sa_sigaction == take_value);
    REQUIRE(raise(SIGUSR2) == 0 && received == SIGUSR2);
    REQUIRE(sysv_signal(SIGUSR2, take_number) == take_number);
    REQUIRE(raise(SIGUSR2) == 0 && signal(SIGUSR2, SIG_IGN) == SIG_DFL);
    REQUIRE(signal(SIGKILL, take_number) == SIG_ERR && errno == EINVAL);
    REQUIRE(signal(NSIG, take_number) == SIG_ERR && errno == EINVAL);
}
