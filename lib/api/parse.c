/* No libc here: the locale must not matter, and may not be ready. */
#include "api/parse.h"

#include "base/base.h"

#include <flipgc.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *skip_spaces(const char *text)
{
    while (*text == ' ' || *text == '\t' || *text == '\n' || *text == '\r')
        text++;
    return text;
}

static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool fg_skip_word(const char **text, const char *word)
{
    const char *at = *text;
    for (; *word != '\0'; at++, word++)
        if (lower_case(*at) != lower_case(*word))
            return false;
    *text = at;
    return true;
}

static bool is_at_end(const char *text)
{
    return *skip_spaces(text) == '\0';
}

static bool read_whole(const char **text, size_t *whole)
{
    for (*whole = 0; is_digit(**text); ++*text)
        if (__builtin_mul_overflow(*whole, 10, whole) ||
            __builtin_add_overflow(*whole, **text - '0', whole))
            return false;
    return true;
}

static size_t read_size_unit(const char **text)
{
    static const char *const prefixes[] = {"k", "m", "g", "t"};
    for (unsigned i = 0; i < COUNT_OF(prefixes); i++) {
        if (fg_skip_word(text, prefixes[i])) {
            if (!fg_skip_word(text, "ib") && !fg_skip_word(text, "i"))
                fg_skip_word(text, "b");
            return (size_t)1 << 10 * (i + 1);
        }
    }
    fg_skip_word(text, "b");
    return 1;
}

/* In nanoseconds, or 0 if there is none. */
static size_t read_time_unit(const char **text)
{
    static const struct {
        const char *word;
        size_t nanoseconds;
    } units[] = {{"ns", 1},
                 {"us", 1000},
                 {"\xc2\xb5s", 1000},
                 {"ms", 1000000},
                 {"s", 1000000000}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (fg_skip_word(text, units[i].word))
            return units[i].nanoseconds;
    return 0;
}

/* 0.digits of the unit, rounded down, working from the last digit. */
static size_t fraction_of(size_t unit, const char *digits, const char *end)
{
    size_t part = 0;
    while (end > digits)
        part = (part + unit * (size_t)(*--end - '0')) / 10;
    return part;
}

/* A decimal number and its unit.  The least unit has no fractions, and nothing
 * but zero can do without a unit. */
static bool parse_amount(const char *text,
                         size_t (*read_unit)(const char **text), size_t *value)
{
    size_t amount;
    text = skip_spaces(text);
    if (!is_digit(text[*text == '.']) || !read_whole(&text, &amount))
        return false;
    const char *digits = text + (*text == '.');
    const char *end = digits;
    while (is_digit(*end))
        end++;
    text = skip_spaces(end);
    size_t unit = read_unit(&text);
    if (!is_at_end(text) || (unit <= 1 && end != digits) ||
        (unit == 0 && amount != 0) ||
        __builtin_mul_overflow(amount, unit, &amount) ||
        __builtin_add_overflow(amount, fraction_of(unit, digits, end), &amount))
        return false;
    *value = amount;
    return true;
}

bool fg_parse_size(const char *text, size_t *value)
{
    return parse_amount(text, read_size_unit, value);
}

bool fg_parse_duration(const char *text, size_t *value)
{
    return parse_amount(text, read_time_unit, value);
}

static bool parse_choice(const char *text, const char *const *words,
                         size_t count, size_t *index)
{
    for (size_t i = 0; i < count; i++) {
        const char *rest = skip_spaces(text);
        if (fg_skip_word(&rest, words[i]) && is_at_end(rest)) {
            *index = i;
            return true;
        }
    }
    return false;
}

bool fg_parse_switch(const char *text, size_t *value)
{
    static const char *const words[] = {"0",   "1",  "no",    "yes",
                                        "off", "on", "false", "true"};
    if (!parse_choice(text, words, COUNT_OF(words), value))
        return false;
    *value %= 2;
    return true;
}

bool fg_parse_reclaim(const char *text, size_t *value)
{
    static const char *const words[] = {[GC_RECLAIM_BULK] = "bulk",
                                        [GC_RECLAIM_ALL] = "all",
                                        [GC_RECLAIM_NONE] = "none"};
    return parse_choice(text, words, COUNT_OF(words), value);
}

bool fg_parse_percent(const char *text, size_t *value)
{
    size_t percent;
    text = skip_spaces(text);
    if (!read_whole(&text, &percent))
        return false;
    text = skip_spaces(text);
    fg_skip_word(&text, "%");
    if (!is_at_end(text) || percent < LEAST_GROWTH || percent > MOST_GROWTH)
        return false;
    *value = percent;
    return true;
}
