/* A scenario is a function that needs a process to itself.  A folder lists its
 * scenarios once, as a macro that takes a macro, and makes two programs of the
 * list: one that plays the scenario named by its argument, and a Criterion
 * suite that runs the first once for each. */
#ifndef TESTS_SCENARIO_H
#define TESTS_SCENARIO_H

#include "process.h"

struct scenario {
    const char *name;
    void (*play)(void);
};

#define DECLARE_SCENARIO(name) void name(void);
#define LIST_SCENARIO(name) {#name, name},

/* The first program's main.  Without an argument it prints the names. */
int play_scenario(const struct scenario *list, size_t count, int argc,
                  char **argv);

/* Ends a scenario that this system cannot stage. */
_Noreturn void skip_scenario(const char *reason);
enum { SKIPPED = 77 };

/* Runs a command, with libflipgc-malloc preloaded if the mode says so. */
struct outcome run_in_mode(const char *const *arguments);

/* In a Criterion test: the command must succeed. */
#define assert_plays(...)                                                      \
    do {                                                                       \
        struct outcome played = run_in_mode(WORDS(__VA_ARGS__));               \
        if (played.status == SKIPPED)                                          \
            cr_skip_test("%s", played.err);                                    \
        cr_assert_eq(played.status, 0, "status %d: %s%s", played.status,       \
                     played.out, played.err);                                  \
    } while (0)

#endif
