/* An assertion for code that runs outside Criterion or on another thread. */
#ifndef TESTS_REQUIRE_H
#define TESTS_REQUIRE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition)                                                     \
    ((condition) ? (void)0 : fail_at(#condition, __FILE__, __LINE__))

__attribute__((noreturn)) static inline void fail_at(const char *text,
                                                     const char *file, int line)
{
    (void)fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
    abort();
}

static inline void require_at(bool holds, const char *text, const char *file,
                              int line)
{
    if (!holds)
        fail_at(text, file, line);
}

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
