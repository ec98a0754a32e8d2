/* FLIPGC_PROFILE: a thread that answers flipgc(1), even while the program's own
 * are idle.  It waits for a signal, so it keeps no descriptor that the program
 * might close, and only those who may signal the process can ask. */
#include "malloc/leaks.h"

#include "os/file.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

/* One who asks and does not read must not hold up the report at exit. */
static const struct timeval patience = {.tv_sec = 10};

static const struct timespec between_checks = {.tv_sec = 1};

static void answer(uint64_t number)
{
    struct sockaddr_un address = socket_numbered(number);
    int asker = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (asker >= 0 &&
        setsockopt(asker, SOL_SOCKET, SO_SNDTIMEO, &patience,
                   sizeof patience) == 0 &&
        connect(asker, (struct sockaddr *)&address, sizeof address) == 0) {
        fg_send_profile(asker, fg_take_snapshot(NULL));
        fg_drop_snapshot();
    }
    fg_close(asker);
}

/* A process whose main thread has called pthread_exit ends with its last. */
static bool is_last_thread(void)
{
    char status[4 * KB];
    return fg_read_text("/proc/self/status", status, sizeof status) &&
           strstr(status, "\nState:\tZ") != NULL &&
           strstr(status, "\nThreads:\t2\n") != NULL;
}

static void *listen_for_requests(void *unused)
{
    sigset_t requests;
    sigemptyset(&requests);
    sigaddset(&requests, PROFILE_SIGNAL);
    do {
        siginfo_t request;
        if (sigtimedwait(&requests, &request, &between_checks) > 0 &&
            request.si_code == SI_QUEUE)
            answer((uintptr_t)request.si_value.sival_ptr);
    } while (!is_last_thread());
    return unused;
}

/* The thread starts with every signal blocked, and takes none of the program's.
 */
void fg_start_listener(void)
{
    sigset_t all;
    sigset_t before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&thread, NULL, listen_for_requests, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    /* It is named from here, since a request may come before it has run. */
    if (error == 0) {
        error = pthread_setname_np(thread, PROFILE_THREAD);
        pthread_detach(thread);
    }
    if (error != 0)
        fg_say("FLIPGC_PROFILE is ignored, since its thread cannot start (%s)",
               strerrordesc_np(error));
}
