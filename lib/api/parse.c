/* No libc here: the locale must not matter, and may not be ready. */
#include "api/parse.h"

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

/* Skips `word`, which is in lower case, if the text has it in either. */
static bool skip_word(const char **text, const char *word)
{
    const char *at = *text;
    for (; *word != '\0'; at++, word++)
        if ((*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at) != *word)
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

static size_t read_unit(const char **text)
{
    static const char *const prefixes[] = {"k", "m", "g", "t"};
    for (unsigned i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        if (skip_word(text, prefixes[i])) {
            if (!skip_word(text, "ib") && !skip_word(text, "i"))
                skip_word(text, "b");
            return (size_t)1 << 10 * (i + 1);
        }
    }
    skip_word(text, "b");
    return 1;
}

/* 0.digits of the unit, rounded down, working from the last digit. */
static size_t fraction_of(size_t unit, const char *digits, const char *end)
{
    size_t part = 0;
    while (end > digits)
        part = (part + unit * (size_t)(*--end - '0')) / 10;
    return part;
}

bool fg_parse_size(const char *text, size_t *value)
{
    size_t size;
    text = skip_spaces(text);
    if (!is_digit(text[*text == '.']) || !read_whole(&text, &size))
        return false;
    const char *digits = text + (*text == '.');
    const char *end = digits;
    while (is_digit(*end))
        end++;
    text = skip_spaces(end);
    size_t unit = read_unit(&text);
    if (!is_at_end(text) || (unit == 1 && end != digits) ||
        __builtin_mul_overflow(size, unit, &size))
        return false;
    *value = size + fraction_of(unit, digits, end);
    return true;
}

bool fg_parse_switch(const char *text, size_t *value)
{
    static const char *const words[] = {"0",   "1",  "no",    "yes",
                                        "off", "on", "false", "true"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        const char *rest = skip_spaces(text);
        if (skip_word(&rest, words[i]) && is_at_end(rest)) {
            *value = i % 2;
            return true;
        }
    }
    return false;
}

bool fg_parse_percent(const char *text, size_t *value)
{
    size_t percent;
    text = skip_spaces(text);
    if (!read_whole(&text, &percent))
        return false;
    text = skip_spaces(text);
    skip_word(&text, "%");
    if (!is_at_end(text) || percent < LEAST_GROWTH || percent > MOST_GROWTH)
        return false;
    *value = percent;
    return true;
}
