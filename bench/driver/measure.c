/* measure runs [NAME=value...] command...: runs the command that many times,
 * and ends its standard error with the seconds per run and the peak RSS.
 *
 * A child's peak RSS starts at its parent's, so the parent has to be small;
 * and the variables must reach the command alone, LD_PRELOAD above all. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* The exit status as a shell gives it. */
static int run(char **command)
{
    pid_t child = fork();
    if (child == 0) {
        execvp(command[0], command);
        perror(command[0]);
        _exit(127);
    }
    int status;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        return 126;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int main(int argc, char **argv)
{
    long runs = argc > 2 ? strtol(argv[1], NULL, 10) : 0;
    char **command = argv + 2;
    while (runs > 0 && *command != NULL && strchr(*command, '=') != NULL)
        putenv(*command++);
    if (runs < 1 || *command == NULL) {
        (void)fputs("usage: measure runs [NAME=value...] command...\n", stderr);
        return 2;
    }

    struct timespec start;
    struct timespec end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    int status = 0;
    for (long i = 0; i < runs && status == 0; i++)
        status = run(command);
    clock_gettime(CLOCK_MONOTONIC, &end);

    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    double seconds = (double)(end.tv_sec - start.tv_sec) +
                     (double)(end.tv_nsec - start.tv_nsec) / 1e9;
    (void)fprintf(stderr, "\n%.9f %ld\n", seconds / (double)runs,
                  usage.ru_maxrss * 1024);
    return status;
}
