/* A library that leaks, for preloading beside a program that does not.  It
 * starts with a burst, so that flips go on for all of the program's life. */
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BURST_MEGABYTES = 100, LARGEST = 2000 };

static void leak_a_megabyte(void)
{
    static void *volatile last;
    static size_t size;
    for (size_t total = 0; total < 1 << 20; total += size) {
        size = (size + 328) % LARGEST + 1;
        last = malloc(size);
        if (last == NULL)
            abort();
        memset(last, 0xee, size);
    }
}

static void *leak_steadily(void *unused)
{
    for (;;) {
        nanosleep(&(struct timespec){0, 4000000}, NULL);
        leak_a_megabyte();
    }
    return unused;
}

/* The program's signals must go to its own threads. */
__attribute__((constructor)) static void start_leaking(void)
{
    sigset_t all;
    sigset_t before;
    pthread_t thread;
    for (int i = 0; i < BURST_MEGABYTES; i++)
        leak_a_megabyte();
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_create(&thread, NULL, leak_steadily, NULL) != 0)
        abort();
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}
