#include "os/descriptors.h"

#include "os/cpu.h"
#include "os/file.h"
#include "os/sanitizer.h"
#include "os/stack.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    ALL_BUT_FILES = CLONE_VM | CLONE_FS | CLONE_SIGHAND | CLONE_THREAD |
                    CLONE_SYSVSEM | CLONE_VFORK
};

/* libc declares that clone calls nothing back, hence volatile. */
static FG_THREAD_LOCAL volatile pid_t waiting_thread;

struct errand {
    bool (*job)(void *context);
    void *context;
    bool succeeded;
};

/* Closing a copy leaves the program's file open, and its locks held. */
static int stand_in(void *argument)
{
    static const int spared[] = {0, 1, 3, 4};
    struct errand *errand = argument;
    for (size_t i = 0; i < COUNT_OF(spared); i++)
        fg_close(spared[i]);
    errand->succeeded = errand->job(errand->context);
    return 0;
}

/* It uses the stack below the caller, who sleeps until it exits.  For a little
 * longer than that it is still counted among the threads. */
static FG_NOINLINE bool run_on_stand_in(struct errand errand)
{
    char *stack = align_down((char *)__builtin_frame_address(0) - 4 * KB, 16);
    waiting_thread = gettid();
    pid_t id = __clone(stand_in, stack, ALL_BUT_FILES, &errand);
    int error = errno;
    waiting_thread = 0;
    while (id > 0 && tgkill(getpid(), id, 0) == 0)
        sched_yield();
    errno = error;
    return errand.succeeded;
}

/* The checking tools cannot follow such a thread. */
bool fg_with_descriptors(bool (*job)(void *context), void *context)
{
    errno = 0;
    return job(context) ||
           (errno == EMFILE && fg_is_running_aside() && waiting_thread == 0 &&
            !fg_sanitized &&
            run_on_stand_in((struct errand){job, context, false}));
}

pid_t fg_thread_stood_in_for(void)
{
    return waiting_thread;
}

bool fg_descriptors_are_scarce(size_t suspects)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
           suspects >= limit.rlim_cur / 4 &&
           fcntl((int)(limit.rlim_cur / 2), F_GETFD) >= 0;
}
