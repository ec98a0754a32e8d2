/* The word index that `./bootstrap demo` runs. */
#include "support/process.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define WORDINDEX BUILT("man/examples/wordindex")

TestSuite(demo, .timeout = 120);

Test(demo, counts_agree_with_uniq_while_words_move)
{
    static const char file[] = SOURCE("include/flipgc.h");
    struct outcome ours = RUN(
        WORDS("sh", "-c", "\"$0\" -a \"$1\" | awk '{ print $1, $2 }' | sort",
              WORDINDEX, file),
        .environment = WORDS("LC_ALL=C.UTF-8", "FLIPGC_STRESS=10"));
    struct outcome theirs =
        RUN(WORDS("sh", "-c",
                  "grep -oE '[[:alnum:]]+' \"$0\" | sort | uniq -c |"
                  "awk '{ print $1, $2 }' | sort",
                  file),
            .environment = WORDS("LC_ALL=C.UTF-8"));
    cr_assert_gt(occurrences(theirs.out, "\n"), 500);
    cr_assert_str_eq(ours.out, theirs.out);
    const char *flips = strstr(ours.err, "distinct\n");
    cr_assert_not_null(flips, "%s", ours.err);
    cr_assert_gt(strtol(strchr(flips, '\n'), NULL, 10), 100, "%s", ours.err);
}

Test(demo, indexes_some_files_by_default)
{
    struct outcome run = RUN(WORDS(WORDINDEX));
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_eq(occurrences(run.out, " first at /usr/include/"), 10);
    cr_assert_eq(occurrences(run.err, "longest pause"), 1);
    cr_assert_eq(occurrences(run.err, " 0 copied"), 0);
}

Test(demo, reads_a_byte_order_mark_crlf_and_an_unfinished_line)
{
    struct outcome run =
        RUN(WORDS(WORDINDEX, "-"), .input = "\uFEFFone\r\n\u201Cn\u00E9\u201D"
                                            "\u00A0one");
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_str_eq(run.out, "        2 one              first at -:1\n"
                              "        1 n\u00E9              first at -:2\n");
}

Test(demo, a_line_may_end_in_cr_alone)
{
    struct outcome run = RUN(WORDS(WORDINDEX, "-"), .input = "a\r\rb\r\nc\r");
    cr_assert_str_eq(run.out, "        1 a                first at -:1\n"
                              "        1 b                first at -:3\n"
                              "        1 c                first at -:4\n");
}

/* Unicode has no single character for the q. */
Test(demo, an_accent_may_be_a_combining_character)
{
    struct outcome run = RUN(WORDS(WORDINDEX, "-"),
                             .input = "nai\u0308ve na\u00EFve Vie\u0323\u0302t "
                                      "Vi\u1EC7t q\u0301x \u0301");
    cr_assert_eq(occurrences(run.out, "\n"), 3, "%s", run.out);
    cr_assert_eq(occurrences(run.out, " 2 na\u00EFve "), 1, "%s", run.out);
    cr_assert_eq(occurrences(run.out, " 2 Vi\u1EC7t "), 1, "%s", run.out);
    cr_assert_eq(occurrences(run.out, " 1 q\u0301x "), 1, "%s", run.out);
}

Test(demo, an_empty_file_has_no_words)
{
    struct outcome run = RUN(WORDS(WORDINDEX, "/dev/null"));
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_str_empty(run.out);
}

Test(demo, names_the_first_line_in_another_encoding)
{
    struct outcome run =
        RUN(WORDS(WORDINDEX, "-"), .input = "plain\ncaf\xe9\nna\xefve\n");
    cr_assert_eq(run.status, 1);
    cr_assert_eq(occurrences(run.err, "not UTF-8"), 1);
    cr_assert_eq(occurrences(run.err, "wordindex: -:2: "), 1);
}

Test(demo, goes_on_after_a_file_that_cannot_be_read)
{
    struct outcome run =
        RUN(WORDS(WORDINDEX, "/no\033such", "/", "-"), .input = "still here\n");
    cr_assert_eq(run.status, 1);
    cr_assert_eq(occurrences(run.err, "wordindex: /no?such: No such file"), 1);
    cr_assert_eq(occurrences(run.err, "wordindex: /: Is a directory"), 1);
    cr_assert_eq(occurrences(run.out, "\n"), 2);
}
