/* A wait has to go on after a stop, and end after a handler of the program's.
 * If a stop follows a handler, nothing in the thread's state tells that the
 * handler ran.  So each is installed behind a relay, which counts it. */
#include "interpose/originals.h"
#include "os/cpu.h"
#include "os/signal.h"

#include <signal.h>

typedef void handler_fn(int number, siginfo_t *info, void *context);

/* A signal's latest handlers.  They are kept apart so that one that is being
 * replaced cannot be called with the other kind's arguments. */
struct handlers {
    handler_fn *plain;
    handler_fn *with_info;
};
static volatile struct handlers installed[NSIG];

static void relay_plain(int number, siginfo_t *info, void *context)
{
    fg_note_programs_signal(number, CONTEXT_IS_ALWAYS_PASSED ? context : NULL);
    installed[number].plain(number, info, context);
}

static void relay_with_info(int number, siginfo_t *info, void *context)
{
    fg_note_programs_signal(number, context);
    installed[number].with_info(number, info, context);
}

/* A fault ends no wait, and runtimes are particular about its handler. */
static bool is_relayed(int number)
{
    return number > 0 && number < NSIG && number != SIGSEGV &&
           number != SIGBUS && number != SIGILL && number != SIGFPE &&
           number != SIGTRAP && number != SIGSYS;
}

/* What the kernel is to be given for `handler`. */
static void *behind_relay(int number, void *handler, int flags)
{
    if ((uintptr_t)handler <= (uintptr_t)SIG_HOLD || handler == SIG_ERR ||
        handler == relay_plain || handler == relay_with_info)
        return handler;
    if ((flags & SA_SIGINFO) != 0) {
        installed[number].with_info = handler;
        return relay_with_info;
    }
    installed[number].plain = handler;
    return relay_plain;
}

/* What the program is to be told that the kernel had. */
static void *without_relay(struct handlers before, void *handler)
{
    if (handler == relay_plain)
        return before.plain;
    return handler == relay_with_info ? (void *)before.with_info : handler;
}

FG_EXPORT int sigaction(int number, const struct sigaction *action,
                        struct sigaction *previous)
{
    __typeof__(sigaction) *original = ORIGINAL(sigaction);
    if (!is_relayed(number))
        return original(number, action, previous);
    struct handlers before = installed[number];
    struct sigaction relayed;
    if (action != NULL) {
        relayed = *action;
        relayed.sa_sigaction =
            behind_relay(number, action->sa_sigaction, action->sa_flags);
        action = &relayed;
    }
    int status = original(number, action, previous);
    if (status == 0 && previous != NULL)
        previous->sa_sigaction = without_relay(before, previous->sa_sigaction);
    return status;
}

/* A program's own sigaction may call this, so this must not call by that name.
 */
FG_EXPORT int __sigaction(int number, const struct sigaction *action,
                          struct sigaction *previous) __THROW
    __attribute__((alias("sigaction")));

static sighandler_t install(__typeof__(signal) *original, int number,
                            sighandler_t handler)
{
    if (!is_relayed(number))
        return original(number, handler);
    struct handlers before = installed[number];
    return without_relay(before,
                         original(number, behind_relay(number, handler, 0)));
}

#define LIKE_SIGNAL(name)                                                      \
    FG_EXPORT __typeof__(signal) wrap_##name __asm__(#name);                   \
    sighandler_t wrap_##name(int number, sighandler_t handler)                 \
    {                                                                          \
        return install(original_function(ORIGINAL_ENTRY(name)), number,        \
                       handler);                                               \
    }
LIKE_SIGNAL(signal)
LIKE_SIGNAL(bsd_signal)
LIKE_SIGNAL(ssignal)
LIKE_SIGNAL(sysv_signal)
LIKE_SIGNAL(__sysv_signal)
LIKE_SIGNAL(sigset)
