/* Usage: play CALL [SPARSENESS]
 *
 * Fails the uses of one system call in turn, each in a process of its own: once
 * alone, and once with all that follow it.  With a sparseness of n, the turns
 * that are tried are an nth apart, or else every one is. */
#include "trial.h"

#include "support/mode.h"
#include "support/require.h"

#include <sys/wait.h>
#include <unistd.h>

static enum moment try_in_child(struct fault fault)
{
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        alarm(60);
        _exit((int)run_trial(fault));
    }
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child);
    if (WIFEXITED(status) && WEXITSTATUS(status) >= NEVER)
        return (enum moment)WEXITSTATUS(status);
    (void)fprintf(stderr, "status %#x when %s failed %s use %u\n", status,
                  fault.call->name, fault.lasts ? "from" : "at", fault.turn);
    exit(EXIT_FAILURE);
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2 || argc == 3);
    unsigned sparseness = argc == 3 ? strtoul(argv[2], NULL, 10) : -1U;
    struct fault fault = {system_call_named(argv[1]), 1, false};
    unsigned trials = 0;
    unsigned in_flips = 0;
    uses_malloc = mode_is_preloaded();
    for (enum moment moment; (moment = try_in_child(fault)) != NEVER;) {
        trials++;
        in_flips += moment == IN_A_FLIP;
        fault.turn += fault.lasts ? 1 + fault.turn / sparseness : 0;
        fault.lasts = !fault.lasts;
    }
    printf("%u trials, %u in a flip\n", trials, in_flips);
    return trials > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
