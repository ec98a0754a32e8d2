/* As much of Criterion as the suites need to run under qemu-user.  The real one
 * starts each test by exec, which the host's kernel cannot do for a program of
 * another architecture.  See ../runner.c. */
#ifndef TESTS_CROSS_CRITERION_H
#define TESTS_CROSS_CRITERION_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct test_options {
    int unused; /* so that no initialiser is empty */
    void (*init)(void);
    void (*fini)(void);
    double timeout;
    int signal;
    int exit_code;
};

/* A test; or, with no body, a suite. */
struct test {
    const char *suite;
    const char *name;
    void (*body)(void);
    struct test_options options;
    struct test *next;
};

void add_test(struct test *test);
void fail_test(const char *file, int line, bool at_once);
_Noreturn void skip_test(void);

#define ADD_TEST(id, suite, name, body, ...)                                   \
    __attribute__((constructor)) static void add_##id(void)                    \
    {                                                                          \
        static struct test test = {                                            \
            suite, name, body, {.unused = 0, __VA_ARGS__}, NULL};              \
        add_test(&test);                                                       \
    }
#define TestSuite(suite, ...)                                                  \
    ADD_TEST(suite, #suite, "", NULL, __VA_ARGS__) struct test
#define Test(suite, name, ...)                                                 \
    static void suite##_##name(void);                                          \
    ADD_TEST(suite##_##name, #suite, #name, suite##_##name, __VA_ARGS__)       \
    static void suite##_##name(void)

/* A failure gives its place, and leaves out the message. */
#define CHECK_TEST(holds, at_once)                                             \
    ((holds) ? (void)0 : fail_test(__FILE__, __LINE__, at_once))
#define cr_skip_test(...) skip_test()
#define cr_log_info(...) ((void)0)
#define cr_assert(holds, ...) CHECK_TEST(holds, true)
#define cr_expect(holds, ...) CHECK_TEST(holds, false)

#define cr_assert_fail(...) cr_assert(false)
#define cr_assert_not(a, ...) cr_assert(!(a))
#define cr_assert_eq(a, b, ...) cr_assert((a) == (b))
#define cr_assert_neq(a, b, ...) cr_assert((a) != (b))
#define cr_assert_lt(a, b, ...) cr_assert((a) < (b))
#define cr_assert_leq(a, b, ...) cr_assert((a) <= (b))
#define cr_assert_gt(a, b, ...) cr_assert((a) > (b))
#define cr_assert_geq(a, b, ...) cr_assert((a) >= (b))
#define cr_assert_null(a, ...) cr_assert((a) == NULL)
#define cr_assert_not_null(a, ...) cr_assert((a) != NULL)
#define cr_assert_str_eq(a, b, ...) cr_assert(strcmp(a, b) == 0)
#define cr_assert_str_empty(a, ...) cr_assert_str_eq(a, "")
#define cr_assert_arr_eq(a, b, n, ...) cr_assert(memcmp(a, b, n) == 0)

#define cr_expect_fail(...) cr_expect(false)
#define cr_expect_not(a, ...) cr_expect(!(a))
#define cr_expect_eq(a, b, ...) cr_expect((a) == (b))
#define cr_expect_neq(a, b, ...) cr_expect((a) != (b))
#define cr_expect_lt(a, b, ...) cr_expect((a) < (b))
#define cr_expect_leq(a, b, ...) cr_expect((a) <= (b))
#define cr_expect_gt(a, b, ...) cr_expect((a) > (b))
#define cr_expect_geq(a, b, ...) cr_expect((a) >= (b))
#define cr_expect_null(a, ...) cr_expect((a) == NULL)
#define cr_expect_not_null(a, ...) cr_expect((a) != NULL)
#define cr_expect_str_eq(a, b, ...) cr_expect(strcmp(a, b) == 0)
#define cr_expect_str_empty(a, ...) cr_expect_str_eq(a, "")
#define cr_expect_arr_eq(a, b, n, ...) cr_expect(memcmp(a, b, n) == 0)

#endif
