#include "process.h"

#include "memory.h"
#include "require.h"

#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { STREAMS = 3, DEFAULT_SECONDS = 100 };

/* Files in memory stand for pipes, so no stream can fill up and block. */
static int open_stream(const char *contents)
{
    int file = memfd_create("stream", MFD_CLOEXEC);
    REQUIRE(file >= 0);
    size_t size = contents == NULL ? 0 : strlen(contents);
    REQUIRE(size == 0 || pwrite(file, contents, size, 0) == (ssize_t)size);
    return file;
}

/* Mapped, not allocated, so that the caller has nothing to free. */
static const char *close_stream(int file, size_t *size)
{
    off_t end = lseek(file, 0, SEEK_END);
    REQUIRE(end >= 0 && ftruncate(file, end + 1) == 0);
    *size = (size_t)end;
    const char *text = mmap(NULL, *size + 1, PROT_READ, MAP_SHARED, file, 0);
    REQUIRE(text != MAP_FAILED);
    close(file);
    return text;
}

static void change_environment(const char *const *changes)
{
    for (; changes != NULL && *changes != NULL; changes++)
        if (strchr(*changes, '=') != NULL)
            putenv((char *)*changes);
        else
            unsetenv(*changes);
}

static _Noreturn void become(struct command command, const int *streams)
{
    const struct rlimit no_core = {0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int i = 0; i < STREAMS; i++)
        dup2(streams[i], i);
    change_environment(command.environment);
    execvp(command.arguments[0], (char *const *)command.arguments);
    perror(command.arguments[0]);
    _exit(NOT_STARTED);
}

/* Polls, since an alarm would be lost on a child that masks its signals. */
static int await(pid_t child, unsigned seconds, struct rusage *usage)
{
    time_t deadline = time(NULL) + seconds;
    int status = 0;
    while (wait4(child, &status, WNOHANG, usage) != child) {
        if (time(NULL) > deadline) {
            kill(child, SIGKILL);
            wait4(child, &status, 0, usage);
            return TIMED_OUT;
        }
        usleep(1000);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

struct outcome run_command(struct command command)
{
    int streams[STREAMS] = {open_stream(command.input), open_stream(NULL),
                            open_stream(NULL)};
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0)
        become(command, streams);

    struct rusage usage = {0};
    struct outcome outcome = {0};
    size_t err_size = 0;
    outcome.status = await(
        child, command.seconds > 0 ? command.seconds : DEFAULT_SECONDS, &usage);
    outcome.peak_resident_bytes = (size_t)usage.ru_maxrss * KB;
    close(streams[STDIN_FILENO]);
    outcome.out = close_stream(streams[STDOUT_FILENO], &outcome.out_size);
    outcome.err = close_stream(streams[STDERR_FILENO], &err_size);
    return outcome;
}

size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)) != NULL; text += strlen(part))
        count++;
    return count;
}
