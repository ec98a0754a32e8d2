/* FLIPGC_LEAKS: the report at exit. */
#include "malloc/leaks.h"

#include "heap/settings.h"
#include "interpose/originals.h"
#include "malloc/shared.h"
#include "os/backtrace.h"
#include "os/environment.h"
#include "os/file.h"
#include "os/sandbox.h"
#include "os/symbols.h"
#include "os/unwind.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>

extern void *__libc_stack_end __attribute__((visibility("default")));

/* A descriptor above those that scripts and shells choose for themselves. */
enum { OUT_OF_THE_WAY = 200 };

/* All that flipgc(1) needs of the environment. */
static const char *const passed_on[] = {
    "PATH=", "FLIPGC_SUPPRESSIONS=", "LSAN_OPTIONS="};

/* By the time that it exits, a program may have closed standard error, changed
 * its folder and overwritten its environment. */
static struct {
    int spare_stderr;
    struct stat stderr_status;
    char reporter[PATH_MAX];
    char *environment[COUNT_OF(passed_on) + 1];
    uint64_t watcher; /* the socket of `flipgc --error-exitcode`, or 0 */
    bool can_unwind;
} at_start = {.spare_stderr = -1};

static bool is_reporter(const char *folder, int length, const char *rest)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%.*s%s", length, folder, rest) <
               PATH_MAX &&
           realpath(path, at_start.reporter) != NULL &&
           access(at_start.reporter, X_OK) == 0;
}

/* In the build tree, or in an installed tree, which may have been moved. */
static void find_reporter(void)
{
    Dl_info library;
    const char *name = dladdr(&at_start, &library) != 0
                           ? strrchr(library.dli_fname, '/')
                           : NULL;
    if (name != NULL) {
        bool is_built =
            strstr(library.dli_fname, ".libs/") == name - strlen(".libs");
        if (is_reporter(library.dli_fname, (int)(name - library.dli_fname),
                        is_built ? "/../flipgc" : "/../bin/flipgc"))
            return;
    }
    strcpy(at_start.reporter, BINDIR "/flipgc");
}

static void save_environment(void)
{
    size_t count = 0;
    for (char **each = fg_trusted_environment(); each != NULL && *each != NULL;
         each++)
        for (size_t i = 0; i < COUNT_OF(passed_on); i++)
            if (count < COUNT_OF(passed_on) &&
                strncmp(*each, passed_on[i], strlen(passed_on[i])) == 0)
                at_start.environment[count++] = strdup(*each);
    const char *watcher = secure_getenv("FLIPGC_WATCHER");
    at_start.watcher = watcher != NULL ? strtoul(watcher, NULL, 16) : 0;
}

static void in_child(void)
{
    fg_forget_snapshot_in_child();
    if (!fg_is_sandboxed())
        fg_start_listener();
}

__attribute__((constructor)) static void prepare(void)
{
    if (!fg_settings.leaks)
        return;
    int saved = errno;
    at_start.spare_stderr =
        fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, OUT_OF_THE_WAY);
    fstat(at_start.spare_stderr, &at_start.stderr_status);
    find_reporter();
    save_environment();
    at_start.can_unwind = fg_start_noting_callers();
    if (fg_settings.profile) {
        fg_start_listener();
        pthread_atfork(NULL, NULL, in_child);
    }
    errno = saved;
}

static void restore_stderr(void)
{
    struct stat status;
    if (fcntl(STDERR_FILENO, F_GETFD) == -1 &&
        fstat(at_start.spare_stderr, &status) == 0 &&
        status.st_dev == at_start.stderr_status.st_dev &&
        status.st_ino == at_start.stderr_status.st_ino)
        dup2(at_start.spare_stderr, STDERR_FILENO);
}

static bool spawn_reporter(int input, pid_t *reporter)
{
    char option[] = "--report=-";
    char *arguments[] = {at_start.reporter, option, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    bool started =
        posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO) == 0 &&
        posix_spawn(reporter, at_start.reporter, &actions, NULL, arguments,
                    at_start.environment) == 0;
    posix_spawn_file_actions_destroy(&actions);
    return started;
}

/* A verdict, or 0.  It is no exit status, because the program may ignore its
 * children or reap them in another thread. */
static char ask_reporter(struct snapshot snapshot)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return 0;
    pid_t reporter = 0;
    char verdict = 0;
    bool started = spawn_reporter(ends[1], &reporter);
    fg_close(ends[1]);
    if (started && fg_send_profile(ends[0], snapshot))
        (void)TEMP_FAILURE_RETRY(recv(ends[0], &verdict, 1, 0));
    fg_close(ends[0]);
    if (started)
        waitpid(reporter, NULL, 0);
    return verdict;
}

static void print_plainly(struct snapshot snapshot)
{
    for (size_t i = 0; i < snapshot.count; i++) {
        const struct tally *leak = &snapshot.tallies[i];
        if (leak->fate == STILL_LIVE)
            continue;
        fg_say(LEAK_HEADING(leak));
        for (size_t j = 0; j < SITE_DEPTH && leak->site.calls[j] != 0; j++)
            fg_say_location((char *)leak->site.calls[j] - 1);
    }
    fg_say("those leaks of process %d are unsorted and have no lines or "
           "suppressions, because flipgc(1) could not report them",
           getpid());
}

/* If the watcher's queue is full, it knows already. */
static void tell_watcher(void)
{
    struct sockaddr_un address = socket_numbered(at_start.watcher);
    int watcher = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (sendto(watcher, "", 1, MSG_DONTWAIT, (struct sockaddr *)&address,
               sizeof address) < 0 &&
        errno != EAGAIN)
        fg_say("--error-exitcode misses the leaks of process %d (%s)", getpid(),
               strerrordesc_np(errno));
    fg_close(watcher);
}

static bool has_leaks(struct snapshot snapshot)
{
    for (size_t i = 0; i < snapshot.count; i++)
        if (snapshot.tallies[i].fate != STILL_LIVE)
            return true;
    return false;
}

/* Whether there was anything to report. */
static bool print_report(struct snapshot snapshot)
{
    if (snapshot.error != 0)
        fg_say("cannot look for leaks (%s); it needs /proc, a free descriptor "
               "and spare memory",
               strerrordesc_np(snapshot.error));
    if (!has_leaks(snapshot))
        return false;
    char verdict = ask_reporter(snapshot);
    if (verdict == 0)
        print_plainly(snapshot);
    return verdict != NOTHING_TO_REPORT;
}

static FG_NOINLINE void report(char *live_from)
{
    /* The program's handler must not hear of a child that is not its own. */
    sigset_t children;
    sigemptyset(&children);
    sigaddset(&children, SIGCHLD);
    pthread_sigmask(SIG_BLOCK, &children, NULL);
    restore_stderr();
    if (print_report(fg_take_snapshot(live_from)) && at_start.watcher != 0)
        tell_watcher();
    fg_drop_snapshot();
}

FG_EXPORT void exit(int status)
{
    if (fg_settings.leaks)
        fg_clear_dead_stack();
    ORIGINAL(exit)(status);
    __builtin_unreachable();
}

/* Then only libc's calls lie between the program's entry point and `caller`. */
static bool main_has_returned(void *caller)
{
    enum { MOST_CALLS = 8, ENTRY_CODE_SIZE = 128 };
    const char *calls[MOST_CALLS];
    size_t last = fg_unwind(caller, calls, MOST_CALLS) - 1;
    for (size_t i = 1; i < last; i++)
        if (!fg_share_library(calls[i], caller))
            return false;
    return (uintptr_t)calls[last] - getauxval(AT_ENTRY) < ENTRY_CODE_SIZE;
}

/* The frames of libc's exit lie where main's were, and have holes. */
static void report_last(int status, void *unused)
{
    (void)status;
    (void)unused;
    char *live_from = at_start.can_unwind && main_has_returned(CALLER)
                          ? __libc_stack_end
                          : NULL;
    fg_clear_dead_stack();
    report(live_from);
}

/* Destructors are still to come, and the loader's frames are large and full of
 * stale words.  A handler that is added now runs when both are gone. */
void fg_report_leaks(void)
{
    if (!fg_settings.leaks)
        return;
    if (fg_is_sandboxed())
        fg_say("no leak report, because the program's seccomp filter might "
               "kill it for making one; turn the filter off");
    else if (on_exit(report_last, NULL) != 0)
        report(NULL);
}
