/* gc_strndup and gc_asprintf. */
#include "api/suite.h"

TestSuite(strings, .init = start_in_mode, .timeout = 120);

Test(strings, strndup_stops_at_the_limit_or_the_end)
{
    const char unterminated[3] = {'a', 'b', 'c'};
    cr_assert_str_eq(gc_strndup(unterminated, 3), "abc");
    cr_assert_str_eq(gc_strndup("abc", 2), "ab");
    cr_assert_str_eq(gc_strndup("abc", SIZE_MAX), "abc");
    cr_assert_str_eq(gc_strndup("abc", 0), "");
    assert_fails(gc_strndup(NULL, 1) == NULL, EINVAL);
}

Test(strings, asprintf_keeps_a_nul_and_fails_without_memory)
{
    cr_assert_arr_eq(gc_asprintf("%d%c%s", 42, 0, "x"), "42\0x", 5);
    cr_assert_eq(gc_set_option(GC_OPT_MAX_HEAP, 8 * MB), 0);
    assert_fails(gc_asprintf("%*d", 20000000, 1) == NULL, ENOMEM);
}

Test(strings, the_sources_may_move_meanwhile)
{
    cr_assert_eq(gc_set_option(GC_OPT_VERIFY, 1), 0);
    cr_assert_eq(gc_set_option(GC_OPT_STRESS, 1), 0);
    char *text = gc_strdup("");
    GC_ROOT(text);
    for (size_t length = 0; length < 300; length += 3) {
        text = gc_asprintf("<%sabc>", text);
        text = gc_strndup(text + 1, length + 3);
    }
    cr_assert_geq(gc_get_stat(GC_STAT_FLIPS), 200);
    cr_assert_eq(strlen(text), 300);
    for (size_t i = 0; i < 300; i++)
        cr_assert_eq(text[i], "abc"[i % 3]);
}
