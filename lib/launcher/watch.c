/* --error-exitcode.  The launcher stays on as the program's parent, and each
 * process that reports a leak tells it.  So a child that leaks keeps its own
 * status, which its parent may act on, and still counts. */
#include "launcher/profile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static const int passed_on[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                SIGUSR1, SIGUSR2, SIGALRM};

int open_socket(int type, uint64_t *number)
{
    int fd = socket(AF_UNIX, type | SOCK_CLOEXEC, 0);
    if (fd >= 0 && getrandom(number, sizeof *number, 0) == sizeof *number) {
        struct sockaddr_un address = socket_numbered(*number);
        if (bind(fd, (struct sockaddr *)&address, sizeof address) == 0)
            return fd;
    }
    fail("cannot open a socket: %s", strerror(errno));
}

/* The terminal's signals reach the program without help. */
static int await_end(pid_t program, const sigset_t *signals)
{
    int status = 0;
    while (waitpid(program, &status, WNOHANG) != program) {
        siginfo_t info;
        if (sigwaitinfo(signals, &info) > 0 && info.si_signo != SIGCHLD &&
            info.si_code <= SI_USER && info.si_pid != program)
            kill(program, info.si_signo);
    }
    return status;
}

static _Noreturn void die_of(int signal_number)
{
    sigset_t fatal;
    sigemptyset(&fatal);
    sigaddset(&fatal, signal_number);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
    sigprocmask(SIG_UNBLOCK, &fatal, NULL);
    exit(128 + signal_number);
}

static _Noreturn void watch(pid_t program, const sigset_t *signals, int inbox,
                            int status_for_leaks)
{
    int status = await_end(program, signals);
    char byte;
    if (WIFSIGNALED(status))
        die_of(WTERMSIG(status));
    exit(recv(inbox, &byte, 1, MSG_DONTWAIT) > 0 ? status_for_leaks
                                                 : WEXITSTATUS(status));
}

void fork_under_watch(int status_for_leaks)
{
    uint64_t number = 0;
    int inbox = open_socket(SOCK_DGRAM, &number);
    char text[32];
    (void)snprintf(text, sizeof text, "%lx", number);
    set_variable("FLIPGC_WATCHER", text);

    sigset_t signals;
    sigset_t mask;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    for (size_t i = 0; i < COUNT_OF(passed_on); i++)
        sigaddset(&signals, passed_on[i]);
    sigprocmask(SIG_BLOCK, &signals, &mask);
    sighandler_t on_child = signal(SIGCHLD, SIG_DFL);
    pid_t program = fork();
    if (program < 0)
        fail("cannot fork: %s", strerror(errno));
    if (program > 0)
        watch(program, &signals, inbox, status_for_leaks);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    (void)signal(SIGCHLD, on_child);
    sigprocmask(SIG_SETMASK, &mask, NULL);
}
