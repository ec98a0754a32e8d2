#include "os/signal.h"

#include "os/cpu.h"
#include "world/world.h"

#include <errno.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { STOP_SIGNAL = 33, HAS_RESTORER = 0x04000000 };

/* A signal that is still pending after execve would kill the new program.  The
 * kernel drops those that say they are a timer's, which glibc's never do. */
enum { TICKET_CODE = SI_TIMER };

/* The kernel's form, which is not libc's. */
struct action {
    void (*handler)(int, siginfo_t *, void *);
    unsigned long flags;
    void (*restorer)(void);
    uint64_t mask;
};

FG_THREAD_LOCAL volatile bool fg_cut_short_by_stop;

static struct action displaced;
static void (*stop_for)(uint64_t ticket);

static bool swap_action(int number, const struct action *action,
                        struct action *previous)
{
    return syscall(SYS_rt_sigaction, number, action, previous,
                   sizeof action->mask) == 0;
}

static bool has_handler(const struct action *action)
{
    return (uintptr_t)action->handler > (uintptr_t)SIG_IGN;
}

/* Whether a handler of the program's will run as soon as this one returns. */
static bool program_is_signalled(const ucontext_t *context)
{
    uint64_t pending = 0;
    syscall(SYS_rt_sigpending, &pending, sizeof pending);
    pending &= ~*(const any_word *)&context->uc_sigmask;
    pending &= ~(1UL << (STOP_SIGNAL - 1));
    for (; pending != 0; pending &= pending - 1) {
        struct action action;
        if (swap_action(__builtin_ctzl(pending) + 1, NULL, &action) &&
            has_handler(&action))
            return true;
    }
    return false;
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    int saved = errno;
    if (info->si_code == TICKET_CODE) {
        stop_for((uintptr_t)info->si_value.sival_ptr);
        if (context_ends_system_call(context))
            fg_cut_short_by_stop = !program_is_signalled(context);
    } else if (has_handler(&displaced)) {
        displaced.handler(number, info, context);
    }
    errno = saved;
}

bool fg_catch_tickets(void (*stop)(uint64_t ticket))
{
    struct action current;
    if (!swap_action(STOP_SIGNAL, NULL, &current))
        return false;
    if (current.handler == on_signal)
        return true;
    displaced = current;
    stop_for = stop;

    /* Debuggers know glibc's restorer, and unwind through it. */
    bool borrow = has_handler(&current) && (current.flags & HAS_RESTORER) != 0;
    struct action ours = {on_signal, SA_SIGINFO | SA_RESTART | HAS_RESTORER,
                          borrow ? current.restorer : fg_return_from_signal,
                          UINT64_MAX};
    return swap_action(STOP_SIGNAL, &ours, NULL);
}

bool fg_send_ticket(pid_t thread, uint64_t ticket)
{
    siginfo_t info = {.si_signo = STOP_SIGNAL, .si_code = TICKET_CODE};
    info.si_value.sival_ptr = (void *)ticket;
    return syscall(SYS_rt_tgsigqueueinfo, getpid(), thread, STOP_SIGNAL,
                   &info) == 0;
}
