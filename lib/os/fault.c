/* A handler that displaces ours may pass faults on to it, or put it back.  So
 * each action that we displace in turn gets an entry point of its own: with one
 * for all, the two would call each other for ever. */
#include "os/fault.h"

#include "os/cpu.h"

#include <signal.h>

enum { ENTRIES = 4 };

static void (*look_at)(char *address, char *code);
static struct sigaction displaced[ENTRIES];
static size_t entries_used;

static void on_fault(size_t entry, siginfo_t *info, void *context)
{
    bool sent = info->si_code <= 0;
    if (!sent)
        look_at(info->si_addr, context_pc(context));

    struct sigaction action = displaced[entry];
    if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN ||
        ((unsigned)action.sa_flags & SA_RESETHAND) != 0) {
        /* On return the access faults again. */
        sigaction(SIGSEGV, &action, NULL);
        if (sent)
            raise(SIGSEGV);
    } else if ((action.sa_flags & SA_SIGINFO) != 0) {
        action.sa_sigaction(SIGSEGV, info, context);
    } else {
        action.sa_handler(SIGSEGV);
    }
}

#define DEFINE_ENTRY(n)                                                        \
    static void entry_##n(int number, siginfo_t *info, void *context)          \
    {                                                                          \
        (void)number;                                                          \
        on_fault(n, info, context);                                            \
    }
DEFINE_ENTRY(0)
DEFINE_ENTRY(1)
DEFINE_ENTRY(2)
DEFINE_ENTRY(3)

static void (*const entries[ENTRIES])(int, siginfo_t *, void *) = {
    entry_0, entry_1, entry_2, entry_3};

/* ENTRIES if the action is ours already, or no entry is left for it. */
static size_t entry_for(const struct sigaction *action)
{
    for (size_t i = 0; i < entries_used; i++) {
        if (action->sa_sigaction == entries[i])
            return ENTRIES;
        if (action->sa_sigaction == displaced[i].sa_sigaction)
            return i;
    }
    return entries_used < ENTRIES ? entries_used++ : ENTRIES;
}

void fg_catch_faults(void (*look)(char *address, char *code))
{
    struct sigaction action;
    size_t entry =
        sigaction(SIGSEGV, NULL, &action) == 0 ? entry_for(&action) : ENTRIES;
    if (entry == ENTRIES)
        return;
    displaced[entry] = action;
    look_at = look;
    action.sa_sigaction = entries[entry];
    action.sa_flags =
        SA_SIGINFO | (action.sa_flags & (SA_NODEFER | SA_ONSTACK | SA_RESTART));
    sigaction(SIGSEGV, &action, NULL);
}
