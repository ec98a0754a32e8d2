/* Waiting for a signal.  sigwait needs no wrapper: libc retries it. */
#include "malloc/waits.h"

int __xpg_sigpause(int signal);

FG_EXPORT int pause(void)
{
    struct wait wait = fg_begin_wait();
    return OUTLAST_STOPS(&wait, ORIGINAL(pause)());
}

FG_EXPORT int sigsuspend(const sigset_t *mask)
{
    struct wait wait = fg_begin_wait();
    return OUTLAST_STOPS(&wait, ORIGINAL(sigsuspend)(mask));
}

/* What <signal.h> turns sigpause into. */
FG_EXPORT int __xpg_sigpause(int signal)
{
    sigset_t mask;
    if (sigprocmask(SIG_BLOCK, NULL, &mask) != 0 ||
        sigdelset(&mask, signal) != 0)
        return -1;
    return sigsuspend(&mask);
}

FG_EXPORT int sigtimedwait(const sigset_t *set, siginfo_t *info,
                           const struct timespec *timeout)
{
    struct wait wait = fg_begin_timed_wait(CLOCK_MONOTONIC);
    return OUTLAST_STOPS(
        &wait, ORIGINAL(sigtimedwait)(set, info, fg_time_left(&wait, timeout)));
}

FG_EXPORT int sigwaitinfo(const sigset_t *set, siginfo_t *info)
{
    return sigtimedwait(set, info, NULL);
}
