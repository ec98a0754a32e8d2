/* Threads wait in every way that a signal would cut short, while one flips. */
#include "scenarios.h"

#include "support/thread.h"

#include <flipgc.h>
#include <linux/futex.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/epoll.h>
#include <sys/sem.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <threads.h>
#include <unistd.h>

enum { WAIT_MS = 400, NS_PER_MS = 1000000 };
static const struct timespec span = {0, (long)WAIT_MS *NS_PER_MS};
static const struct timeval coarse_span = {0, WAIT_MS * 1000L};

static const struct timespec *deadline(clockid_t clock)
{
    static _Thread_local struct timespec time;
    clock_gettime(clock, &time);
    long nanoseconds = time.tv_nsec + span.tv_nsec;
    time.tv_sec += nanoseconds / (1000L * NS_PER_MS);
    time.tv_nsec = nanoseconds % (1000L * NS_PER_MS);
    return &time;
}

static int64_t milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / NS_PER_MS;
}

/* One with a timeout, which has nothing to read and no room to write. */
static int stuck_socket(void)
{
    static char filler[64 * KB];
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    while (send(ends[0], filler, sizeof filler, MSG_DONTWAIT) > 0)
        continue;
    setsockopt(*ends, SOL_SOCKET, SO_RCVTIMEO, &coarse_span,
               sizeof coarse_span);
    setsockopt(*ends, SOL_SOCKET, SO_SNDTIMEO, &coarse_span,
               sizeof coarse_span);
    return ends[0];
}

static bool condition_times_out(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
    pthread_mutex_lock(&lock);
    return pthread_cond_timedwait(&never, &lock, deadline(CLOCK_REALTIME)) ==
           ETIMEDOUT;
}

static bool semaphore_set_times_out(void)
{
    int set = semget(IPC_PRIVATE, 1, 0600);
    int status = semtimedop(set, &(struct sembuf){.sem_op = -1}, 1, &span);
    int error = errno;
    return semctl(set, 0, IPC_RMID) == 0 && status == -1 && error == EAGAIN;
}

static bool sleep_keeps_its_request(void)
{
    struct timespec time = span;
    return nanosleep(&time, &time) == 0 && time.tv_nsec == span.tv_nsec;
}

static bool stream_times_out(int (*use)(FILE *))
{
    FILE *stream = fdopen(stuck_socket(), "r+");
    REQUIRE(stream != NULL && setvbuf(stream, NULL, _IONBF, 0) == 0);
    return use(stream) == EOF && errno == EAGAIN && ferror(stream);
}

static int put_byte(FILE *stream)
{
    return fputc('x', stream);
}

static sem_t never_posted;
static sigset_t no_signals;
static struct epoll_event event;
static char byte;
static struct iovec part = {&byte, 1};
static struct mmsghdr message = {
    .msg_hdr = {.msg_iov = &part, .msg_iovlen = 1}};
static uint32_t never_woken;

#define FAILS(call, error) ((call) == -1 && errno == (error))
#define TIMESPEC (&(struct timespec){0, span.tv_nsec})
#define TIMEVAL (&(struct timeval){0, coarse_span.tv_usec})

/* Each is true if its call ended as it would have with no collector. */
#define WAITS(X)                                                               \
    X(sleep, sleep(1) == 0)                                                    \
    X(usleep, usleep(WAIT_MS * 1000) == 0)                                     \
    X(nanosleep, nanosleep(&span, NULL) == 0)                                  \
    X(thrd_sleep, thrd_sleep(&span, NULL) == 0)                                \
    X(relative, clock_nanosleep(CLOCK_MONOTONIC, 0, &span, NULL) == 0)         \
    X(absolute, clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME,                 \
                                deadline(CLOCK_REALTIME), NULL) == 0)          \
    X(poll, poll(NULL, 0, WAIT_MS) == 0)                                       \
    X(ppoll, ppoll(NULL, 0, &span, &no_signals) == 0)                          \
    X(select, select(0, NULL, NULL, NULL, TIMEVAL) == 0)                       \
    X(pselect, pselect(0, NULL, NULL, NULL, &span, &no_signals) == 0)          \
    X(epoll_wait, epoll_wait(epoll_create1(0), &event, 1, WAIT_MS) == 0)       \
    X(epoll_pwait,                                                             \
      epoll_pwait(epoll_create1(0), &event, 1, WAIT_MS, &no_signals) == 0)     \
    X(sigtimedwait, FAILS(sigtimedwait(&no_signals, NULL, &span), EAGAIN))     \
    X(sem_timedwait,                                                           \
      FAILS(sem_timedwait(&never_posted, deadline(CLOCK_REALTIME)),            \
            ETIMEDOUT))                                                        \
    X(sem_clockwait, FAILS(sem_clockwait(&never_posted, CLOCK_MONOTONIC,       \
                                         deadline(CLOCK_MONOTONIC)),           \
                           ETIMEDOUT))                                         \
    X(condition, condition_times_out())                                        \
    X(read, FAILS(read(stuck_socket(), &byte, 1), EAGAIN))                     \
    X(recv, FAILS(recv(stuck_socket(), &byte, 1, 0), EAGAIN))                  \
    X(write, FAILS(write(stuck_socket(), &byte, 1), EAGAIN))                   \
    X(send, FAILS(send(stuck_socket(), &byte, 1, 0), EAGAIN))                  \
    X(readv, FAILS(readv(stuck_socket(), &part, 1), EAGAIN))                   \
    X(sendmsg, FAILS(sendmsg(stuck_socket(), &message.msg_hdr, 0), EAGAIN))    \
    X(recvmmsg, FAILS(recvmmsg(stuck_socket(), &message, 1, 0, NULL), EAGAIN)) \
    X(semtimedop, semaphore_set_times_out())                                   \
    X(remainder, sleep_keeps_its_request())                                    \
    X(fgetc, stream_times_out(fgetc))                                          \
    X(fputc, stream_times_out(put_byte))                                       \
    X(raw_sleep, syscall(SYS_nanosleep, &span, NULL) == 0)                     \
    X(raw_ppoll, syscall(SYS_ppoll, NULL, 0, TIMESPEC, NULL, 0) == 0)          \
    X(raw_read, FAILS(syscall(SYS_read, stuck_socket(), &byte, 1), EAGAIN))    \
    X(raw_futex, FAILS(syscall(SYS_futex, &never_woken, FUTEX_WAIT, 0, &span), \
                       ETIMEDOUT))

static atomic_int waiting;

/* The kernel rounds a socket's timeout to its tick. */
#define DEFINE_WAITER(name, ends_properly)                                     \
    static void *wait_in_##name(void *unused)                                  \
    {                                                                          \
        int64_t start = milliseconds();                                        \
        require_at(ends_properly, #name, __FILE__, __LINE__);                  \
        require_at(milliseconds() - start >= WAIT_MS - 10, #name " lasts",     \
                   __FILE__, __LINE__);                                        \
        waiting--;                                                             \
        return unused;                                                         \
    }
WAITS(DEFINE_WAITER)

/* A wait that began again at each flip would never end. */
static void flip_until_none_is_waiting(void)
{
    while (waiting > 0) {
        gc_collect();
        usleep(2000);
    }
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) > 1);
}

void timed_waits_last_their_time(void)
{
#define START_WAITER(name, ends_properly)                                      \
    waiting++;                                                                 \
    spawn(wait_in_##name, NULL);
    WAITS(START_WAITER)
    flip_until_none_is_waiting();
}

static _Thread_local volatile sig_atomic_t signalled;

static void on_signal(int number)
{
    signalled = number;
}

static void *wait_for_a_signal(void *kind)
{
    struct timespec left = {1000, 0};
    switch ((uintptr_t)kind % 4) {
    case 0:
        REQUIRE(FAILS(pause(), EINTR));
        break;
    case 1:
        REQUIRE(FAILS(sigsuspend(&no_signals), EINTR));
        break;
    case 2:
        REQUIRE(FAILS(poll(NULL, 0, -1), EINTR));
        break;
    default:
        REQUIRE(FAILS(nanosleep(&left, &left), EINTR));
        REQUIRE(left.tv_sec > 900 && left.tv_sec < 1000);
    }
    REQUIRE(signalled == SIGUSR1);
    return NULL;
}

static void *flip_meanwhile(void *unused)
{
    while (waiting > 0)
        gc_collect();
    return unused;
}

/* A signal may come before its thread waits, so it is repeated. */
void the_programs_own_signals_still_end_waits(void)
{
    REQUIRE(signal(SIGUSR1, on_signal) != SIG_ERR);
    waiting = 1;
    pthread_t flipper = spawn(flip_meanwhile, NULL);
    for (uintptr_t i = 0; i < 12; i++) {
        pthread_t thread = spawn(wait_for_a_signal, (void *)i);
        do
            usleep(10000);
        while (pthread_kill(thread, SIGUSR1) == 0 &&
               pthread_tryjoin_np(thread, NULL) == EBUSY);
    }
    waiting = 0;
    join(flipper);
}

enum { STREAM = 1 << 20, PIECE = 1 << 15 };
static int ends[2];

static void *write_at_once(void *stream)
{
    REQUIRE(write(ends[1], stream, STREAM) == STREAM);
    return NULL;
}

static void *receive_at_once(void *stream)
{
    REQUIRE(recv(ends[0], stream, STREAM, MSG_WAITALL) == STREAM);
    return NULL;
}

void long_transfers_are_not_cut_short(void)
{
    char *sent = patterned(STREAM);
    char *received = calloc(STREAM, 1);
    REQUIRE(pipe(ends) == 0);
    pthread_t thread = spawn(write_at_once, sent);
    for (ssize_t at = 0, count; at < STREAM; at += count) {
        gc_collect();
        REQUIRE((count = read(ends[0], received + at, PIECE)) > 0);
    }
    join(thread);
    REQUIRE(has_pattern(received, STREAM, STREAM));

    received = calloc(STREAM, 1);
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    thread = spawn(receive_at_once, received);
    for (size_t at = 0; at < STREAM; at += PIECE) {
        gc_collect();
        REQUIRE(write(ends[1], sent + at, PIECE) == PIECE);
    }
    join(thread);
    REQUIRE(has_pattern(received, STREAM, STREAM));
}
