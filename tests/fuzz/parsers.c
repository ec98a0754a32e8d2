/* A libFuzzer target for what reads text: option values and the memory map.
 * What a parser accepts must mean the same to libc, and what is well formed
 * must be accepted. */
#include "api/parse.h"
#include "os/file.h"
#include "os/maps.h"

#undef COUNT_OF
#include "support/require.h"

#include <ctype.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static const size_t untouched = 0x5eed;

static void check_size(const char *text)
{
    static const char units[] = "kmgt";
    size_t value = untouched;
    if (!fg_parse_size(text, &value)) {
        REQUIRE(value == untouched);
        return;
    }
    char *rest = NULL;
    long double expected = strtold(text, &rest);
    rest += strspn(rest, " \t\r\n");
    const char *unit = *rest != '\0' ? strchr(units, tolower(*rest)) : NULL;
    if (unit != NULL)
        expected *= (long double)(KB << 10 * (unit - units));
    REQUIRE(expected - value < 2 && value - expected < 1);
}

static void check_duration(const char *text)
{
    size_t value = untouched;
    if (!fg_parse_duration(text, &value)) {
        REQUIRE(value == untouched);
        return;
    }
    long double expected = strtold(text, NULL);
    if (strpbrk(text, "nN") == NULL)
        expected *= strpbrk(text, "mM")       ? 1e6L
                    : strpbrk(text, "uU\xb5") ? 1e3L
                                              : 1e9L;
    REQUIRE(expected - value < 3 && value - expected < 3);
}

static void check_percent(const char *text)
{
    size_t value = untouched;
    if (fg_parse_percent(text, &value))
        REQUIRE(value == strtoul(text, NULL, 10) && value >= LEAST_GROWTH &&
                value <= MOST_GROWTH);
    else
        REQUIRE(value == untouched);
}

static void check_switch(const char *text)
{
    size_t value = untouched;
    if (fg_parse_switch(text, &value))
        REQUIRE(value == (strpbrk(text, "1yYtT") || strcasestr(text, "on")));
    else
        REQUIRE(value == untouched);
}

/* A refused value is quoted back to the user. */
static void check_escape(const char *text)
{
    struct escaped escaped = fg_escape(text, SIZE_MAX);
    REQUIRE(strnlen(escaped.text, sizeof escaped.text) < sizeof escaped.text);
    for (const char *c = escaped.text; *c != '\0'; c++)
        REQUIRE(*c >= ' ' && *c <= '~');
}

/* The parser gets the bytes with no NUL after them. */
static void check_mapping(const char *bytes, size_t length, const char *text)
{
    struct mapping mapping;
    if (!fg_parse_mapping(bytes, length, &mapping))
        return;
    char *rest = NULL;
    REQUIRE((uintptr_t)mapping.range.start == strtoul(text, &rest, 16));
    REQUIRE((uintptr_t)mapping.range.end == strtoul(rest + 1, &rest, 16));
    REQUIRE(mapping.range.start < mapping.range.end);
    REQUIRE(mapping.readable == (rest[1] == 'r'));
    REQUIRE(mapping.writable == (rest[2] == 'w'));
    REQUIRE(mapping.executable == (rest[3] == 'x'));
    REQUIRE(mapping.shared == (rest[4] == 's'));
}

/* Whatever a file is called, its line must not pass for another kind. */
static void check_well_formed(size_t number, const char *name)
{
    char line[200];
    size_t start = number >> 1;
    size_t value = 0;
    struct mapping mapping;
    (void)snprintf(line, sizeof line,
                   "%08zx-%08zx rw-p 00000000 fe:01 %-10zu /%s", start,
                   start + 4 * KB, number | 1, name);
    REQUIRE(fg_parse_mapping(line, strlen(line), &mapping));
    REQUIRE((uintptr_t)mapping.range.start == start);
    REQUIRE(mapping.of_file && !mapping.is_main_stack && !mapping.is_kernels);

    (void)snprintf(line, sizeof line, "%zu KiB", number);
    REQUIRE(fg_parse_size(line, &value) == (number <= SIZE_MAX / KB));
    REQUIRE(value == (number <= SIZE_MAX / KB ? number * KB : 0));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    char *text = strndup((const char *)bytes, length);
    size_t number = 0;
    REQUIRE(text != NULL);
    memcpy(&number, bytes, min_size(length, sizeof number));
    check_size(text);
    check_duration(text);
    check_percent(text);
    check_switch(text);
    check_escape(text);
    check_mapping((const char *)bytes, length, text);
    check_well_formed(number, text);
    free(text);
    return 0;
}
