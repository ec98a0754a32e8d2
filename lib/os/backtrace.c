#include "os/backtrace.h"

#include "os/cpu.h"
#include "os/file.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_DEPTH = 40, PATH_SIZE = 256 };

static void (*fault_handler)(char *address, char *code);
static struct sigaction programs_action;

void fg_prepare_backtraces(void)
{
    void *address;
    backtrace(&address, 1);
}

size_t fg_backtrace(void *first, void **addresses, size_t capacity)
{
    void *all[MAX_DEPTH];
    size_t depth =
        (size_t)backtrace(all, (int)min_size(capacity + 8, MAX_DEPTH));
    size_t at = 0;
    while (at < depth && all[at] != first)
        at++;
    size_t count = 0;
    addresses[count++] = first;
    while (++at < depth && count < capacity)
        addresses[count++] = all[at];
    return count;
}

/* The offset is from the load bias, which is 0 for a fixed-address program. */
bool fg_name_address(const void *address, char *text, size_t size)
{
    Dl_info info;
    struct link_map *module = NULL;
    if (dladdr1(address, &info, (void **)&module, RTLD_DL_LINKMAP) == 0)
        return false;
    char program[PATH_SIZE] = "";
    const char *path = module->l_name;
    if (*path == '\0')
        path = readlink("/proc/self/exe", program, sizeof program - 1) > 0
                   ? program
                   : info.dli_fname;
    bool named = info.dli_sname != NULL;
    snprintf(text, size, "%s+%#lx%s%s%s", fg_escape(path, SIZE_MAX).text,
             (uintptr_t)address - module->l_addr, named ? " (" : "",
             fg_escape(info.dli_sname, named ? SIZE_MAX : 0).text,
             named ? ")" : "");
    return true;
}

void fg_say_location(const char *code)
{
    char text[2 * PATH_SIZE];
    if (fg_name_address(code, text, sizeof text))
        fg_say("    %s", text);
    else
        fg_say("    %p", (const void *)code);
}

static void on_fault(int number, siginfo_t *info, void *context)
{
    bool sent = info->si_code <= 0;
    if (!sent)
        fault_handler(info->si_addr, context_pc(context));

    struct sigaction action = programs_action;
    if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN ||
        ((unsigned)action.sa_flags & SA_RESETHAND) != 0) {
        /* On return the access faults again. */
        sigaction(number, &action, NULL);
        if (sent)
            raise(number);
    } else if ((action.sa_flags & SA_SIGINFO) != 0) {
        action.sa_sigaction(number, info, context);
    } else {
        action.sa_handler(number);
    }
}

void fg_catch_faults(void (*handler)(char *address, char *code))
{
    struct sigaction action;
    if (sigaction(SIGSEGV, NULL, &action) != 0 ||
        action.sa_sigaction == on_fault)
        return;
    programs_action = action;
    fault_handler = handler;
    action.sa_sigaction = on_fault;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | (action.sa_flags & SA_NODEFER);
    sigaction(SIGSEGV, &action, NULL);
}
