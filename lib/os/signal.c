#include "os/signal.h"

#include "os/cpu.h"
#include "os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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

FG_THREAD_LOCAL volatile struct interruptions fg_interruptions;

/* The system call that the thread's last stop left to be restarted, or NULL. */
static FG_THREAD_LOCAL char *volatile restarted_at;

static struct action displaced;
static stop_fn *stop_for;

static bool has_handler(const struct action *action)
{
    return (uintptr_t)action->handler > (uintptr_t)SIG_IGN;
}

static struct action action_for(int number)
{
    struct action action = {0};
    fg_system_call(number, 0, (long)&action, sizeof action.mask, 0, 0,
                   SYS_rt_sigaction);
    return action;
}

/* Whether the context is about to restart one of the calls that a handler ends
 * unless it has SA_RESTART.  The kernel restarts some others regardless. */
static bool restarts_a_wait(const ucontext_t *context)
{
    int operation = (int)context_second_argument(context);
    switch (context_restarted_call(context)) {
    case SYS_futex:
        operation &= FUTEX_CMD_MASK;
        return operation == FUTEX_WAIT || operation == FUTEX_WAIT_BITSET;
    case SYS_fcntl:
        return operation == F_SETLKW || operation == F_OFD_SETLKW;
        /* clang-format off */
    case SYS_read: case SYS_readv: case SYS_write: case SYS_writev:
    case SYS_recvfrom: case SYS_recvmsg: case SYS_recvmmsg:
    case SYS_sendto: case SYS_sendmsg: case SYS_sendmmsg:
    case SYS_accept: case SYS_accept4: case SYS_connect:
    case SYS_sendfile: case SYS_splice: case SYS_openat: case SYS_ioctl:
    case SYS_wait4: case SYS_waitid: case SYS_flock:
    case SYS_mq_timedreceive: case SYS_mq_timedsend:
        /* clang-format on */
        return true;
    default:
        return false;
    }
}

/* After a stop the program's signal finds the thread outside the call that it
 * would have ended, about to make it again. */
void fg_note_programs_signal(int number, ucontext_t *context)
{
    char *call = restarted_at;
    restarted_at = NULL;
    fg_interruptions.by_program++;
    if (call != NULL && context != NULL && context_pc(context) == call &&
        restarts_a_wait(context) &&
        (action_for(number).flags & SA_RESTART) == 0)
        context_fail_call(context, EINTR);
}

/* The first signal whose handler will run as soon as ours returns, or 0. */
static int pending_signal(const ucontext_t *context)
{
    uint64_t pending = 0;
    fg_system_call((long)&pending, sizeof pending, 0, 0, 0, 0,
                   SYS_rt_sigpending);
    pending &= ~*(const any_word *)&context->uc_sigmask;
    pending &= ~(1UL << (STOP_SIGNAL - 1));
    for (; pending != 0; pending &= pending - 1) {
        int number = __builtin_ctzl(pending) + 1;
        struct action action = action_for(number);
        if (has_handler(&action))
            return number;
    }
    return 0;
}

/* Only libflipgc-malloc sees the program's handlers run, and even it may miss
 * some.  So a signal that came during the stop is noted here as well. */
static FG_NOINLINE void note_stop(ucontext_t *context)
{
    fg_interruptions.by_stops++;
    restarted_at = restarts_a_wait(context) ? context_pc(context) : NULL;
    int number = pending_signal(context);
    if (number != 0)
        fg_note_programs_signal(number, context);
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    if (info->si_code == TICKET_CODE) {
        stop_for((uintptr_t)info->si_value.sival_ptr, context);
        note_stop(context);
    } else if (has_handler(&displaced)) {
        displaced.handler(number, info, context);
    }
}

static bool swap_action(const struct action *action, struct action *previous)
{
    return syscall(SYS_rt_sigaction, STOP_SIGNAL, action, previous,
                   sizeof action->mask) == 0;
}

bool fg_catch_tickets(stop_fn *stop)
{
    struct action current;
    if (!swap_action(NULL, &current))
        return false;
    if (current.handler == on_signal)
        return true;
    displaced = current;
    stop_for = stop;

    /* Debuggers know glibc's restorer, and unwind through it. */
    bool borrow = has_handler(&current) && (current.flags & HAS_RESTORER) != 0;
    struct action ours = {
        on_signal, SA_SIGINFO | SA_RESTART | SA_ONSTACK | HAS_RESTORER,
        borrow ? current.restorer : fg_return_from_signal, UINT64_MAX};
    return swap_action(&ours, NULL);
}

bool fg_send_ticket(pid_t thread, uint64_t ticket)
{
    siginfo_t info = {.si_signo = STOP_SIGNAL, .si_code = TICKET_CODE};
    info.si_value.sival_ptr = (void *)ticket;
    return syscall(SYS_rt_tgsigqueueinfo, getpid(), thread, STOP_SIGNAL,
                   &info) == 0;
}

static bool take_mask(char *line, void *mask)
{
    static const char label[] = "SigBlk:";
    if (strncmp(line, label, strlen(label)) == 0)
        *(uint64_t *)mask = strtoul(line + strlen(label), NULL, 16);
    return true;
}

bool fg_blocks_tickets(pid_t thread)
{
    char path[64];
    uint64_t mask = 0;
    snprintf(path, sizeof path, "/proc/self/task/%d/status", thread);
    fg_read_lines(path, take_mask, &mask);
    return (mask >> (STOP_SIGNAL - 1) & 1) != 0;
}
