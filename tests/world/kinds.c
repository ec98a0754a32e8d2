/* Threads, whoever makes them, need no registration. */
#include "work.h"

#include "support/plugin.h"

#include <aio.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <threads.h>
#include <time.h>

static void *leak_and_work(void *unused)
{
    node *list = make_list(10000);
    GC_ROOT(list);
    for (size_t made = 0; made < 64 * MB; made += 128 * KB) {
        work_briefly(NULL);
        for (int i = 0; i < 128; i++)
            explicit_bzero(allocate_untyped(KB), KB);
    }
    REQUIRE(is_list(list, 10000));
    return unused;
}

void posix_threads(void)
{
    run_on_threads(leak_and_work, 4);
    REQUIRE(peak_resident_bytes() < 80 * MB);
}

static int work_as_c11_thread(void *unused)
{
    work_through_flips(unused);
    return 7;
}

void c11_threads(void)
{
    thrd_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        REQUIRE(thrd_create(&threads[i], work_as_c11_thread, NULL) ==
                thrd_success);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        int result = 0;
        REQUIRE(thrd_join(threads[i], &result) == thrd_success && result == 7);
    }
}

static sem_t ticked;

static void tick(union sigval value)
{
    work_through_flips(value.sival_ptr);
    sem_post(&ticked);
}

/* glibc's helper thread, which starts these, blocks all that it can. */
void timer_threads(void)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD,
                             .sigev_notify_function = tick};
    const struct itimerspec soon = {.it_value.tv_nsec = 100000};
    timer_t timer;
    start_flipping();
    REQUIRE(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    for (int i = 0; i < 10; i++) {
        REQUIRE(timer_settime(timer, 0, &soon, NULL) == 0);
        await_post(&ticked);
    }
    stop_flipping(20);
}

void threads_of_a_library(void)
{
    const struct plugin *plugin = plugin_of(open_plugin());
    pthread_t thread = plugin->start_thread(work_through_flips);
    work_through_flips(NULL);
    join(thread);
}

/* glibc reads on a thread of its own, which has every signal blocked. */
void threads_of_asynchronous_io(void)
{
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    char *buffer = allocate_untyped(6);
    REQUIRE(gc_pin(buffer) == 0);
    struct aiocb request = {
        .aio_fildes = ends[0], .aio_buf = buffer, .aio_nbytes = 6};
    REQUIRE(aio_read(&request) == 0);
    flip_repeatedly(10);
    REQUIRE(write(ends[1], "hello", 6) == 6);
    while (aio_error(&request) == EINPROGRESS)
        flip_repeatedly(1);
    REQUIRE(aio_return(&request) == 6 && strcmp(buffer, "hello") == 0);
}

static void run_with(pthread_attr_t *attributes, void *(*run)(void *))
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, attributes, run, NULL) == 0);
    join(thread);
}

/* Such a thread has room to be stopped, and to flip. */
void threads_with_the_least_stack(void)
{
    pthread_attr_t attributes;
    REQUIRE(pthread_attr_init(&attributes) == 0);
    REQUIRE(pthread_attr_setstacksize(&attributes, PTHREAD_STACK_MIN) == 0);
    run_with(&attributes, work_through_flips);
    start_flipping();
    run_with(&attributes, work_through_flips);
    stop_flipping(2);
}

/* The thread's TLS and shadow stack go with the mapping. */
void threads_whose_stacks_are_unmapped(void)
{
    pthread_attr_t attributes;
    REQUIRE(pthread_attr_init(&attributes) == 0);
    start_flipping();
    while (!has_flipped(30)) {
        void *stack = mmap(NULL, MB, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        REQUIRE(stack != MAP_FAILED);
        REQUIRE(pthread_attr_setstack(&attributes, stack, MB) == 0);
        run_with(&attributes, work_briefly);
        REQUIRE(munmap(stack, MB) == 0);
    }
    stop_flipping(30);
}
