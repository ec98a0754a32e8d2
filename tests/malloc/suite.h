/* What the files of the Criterion program share. */
#ifndef TESTS_MALLOC_SUITE_H
#define TESTS_MALLOC_SUITE_H

#include "support/process.h"

#include <criterion/criterion.h>
#include <string.h>

#define LIBRARY BUILT(".libs/libflipgc-malloc.so")
#define PRELOAD ("LD_PRELOAD=" LIBRARY)
#define PLAY (BUILT("tests/malloc/play"))

/* The environments that tests run programs in. */
#define ON_GLIBC WORDS("LD_PRELOAD")
#define FREE_HONOURED WORDS(PRELOAD)
#define FREE_IGNORED WORDS(PRELOAD, "FLIPGC_IGNORE_FREE=1")
#define ALL_RECLAIMED WORDS(PRELOAD, "FLIPGC_RECLAIM=all")
#define LEAKS_REPORTED WORDS(PRELOAD, "FLIPGC_LEAKS=1")

void skip_without_the_library(void);
#define MALLOC_SUITE(name)                                                     \
    TestSuite(name, .init = skip_without_the_library, .timeout = 300)

/* The program must succeed, and print nothing on standard error. */
struct outcome run_quietly(const char *const *arguments,
                           const char *const *environment);

#define assert_contains(text, part)                                            \
    cr_assert(strstr(text, part) != NULL, "no \"%s\" in: %s", part, text)

#endif
