/* Running another program.  A Criterion worker has threads, handlers and a
 * heap of its own, so what needs a clean process is a program apart. */
#ifndef TESTS_PROCESS_H
#define TESTS_PROCESS_H

#include <stddef.h>

/* The path of something that was built, and of a file of the source tree. */
#define BUILT(path) TEST_BUILD_DIR "/" path
#define SOURCE(path) TEST_SOURCE_DIR "/" path

/* A list of strings that ends in NULL. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct command {
    const char *const *arguments;   /* the first is looked up in PATH */
    const char *const *environment; /* "NAME=value" to add, "NAME" to remove */
    const char *input;              /* standard input; empty if NULL */
    unsigned seconds;               /* before it is killed; 100 if 0 */
};

/* The strings end in a NUL, and last until the process ends. */
struct outcome {
    int status; /* as a shell has it: 128 + n for signal n, TIMED_OUT */
    const char *out;
    const char *err;
    size_t out_size;
    size_t peak_resident_bytes;
};
enum { TIMED_OUT = 124, NOT_STARTED = 127 };

struct outcome run_command(struct command command);

/* RUN(WORDS(BUILT("tests/x"), "a"), .environment = WORDS("FLIPGC_LOG=1")) */
#define RUN(...) run_command((struct command){.arguments = __VA_ARGS__})

/* How often `part` occurs in `text`; with "\n", the number of lines. */
size_t occurrences(const char *text, const char *part);

#endif
