/* What the files of this suite share. */
#ifndef TESTS_DEBUG_SUITE_H
#define TESTS_DEBUG_SUITE_H

#include "support/memory.h"
#include "support/process.h"
#include "support/require.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <string.h>

#define PLAY BUILT("tests/debug/play")

#define DEFAULT "TEST_MODE=default"
#define PRECISE "TEST_MODE=precise"
#define GENERATIONAL "TEST_MODE=generational"
#define BOTH "TEST_MODE=precise-generational"
#define ALL_MODES WORDS(DEFAULT, PRECISE, GENERATIONAL, BOTH)

#define FOR_EACH_WORD(each, words)                                             \
    for (const char *const *each /* NOLINT(*-parentheses) */ = (words);        \
         *(each) != NULL; (each)++)

/* The text has these parts, in this order. */
static inline bool has_parts(const char *text, const char *const *parts)
{
    for (; *parts != NULL; text += strlen(*parts++))
        if ((text = strstr(text, *parts)) == NULL)
            return false;
    return true;
}

#define expect_parts(text, ...)                                                \
    cr_expect(has_parts(text, WORDS(__VA_ARGS__)), "%s", text)

/* The tool is missing, or the system does not let it work. */
static inline void skip_unless_it_runs(const char *const *command)
{
    if (RUN(command).status != 0)
        cr_skip_test("%s does not run here", command[0]);
}

#endif
