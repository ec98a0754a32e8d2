/* Leaks that are not to be reported, listed as LeakSanitizer has them. */
#include "launcher/profile.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

/* The sanitizers' options are parted by these, and a value may be quoted. */
static const char *option_in(const char *options, const char *name)
{
    static const char separators[] = SPACES ",:";
    const char *found = NULL;
    size_t found_length = 0;
    while (*(options += strspn(options, separators)) != '\0') {
        bool is_wanted = strncmp(options, name, strlen(name)) == 0;
        const char *value = options + strcspn(options, "=" SPACES ",:");
        value += *value == '=';
        const char quote[] = {*value, '\0'};
        bool is_quoted = *value == '"' || *value == '\'';
        value += is_quoted;
        size_t length = strcspn(value, is_quoted ? quote : separators);
        if (is_wanted) {
            found = value;
            found_length = length;
        }
        options = value + length + (value[length] != '\0');
    }
    return found_length > 0 ? strndup(found, found_length) : NULL;
}

const char *suppressions_file(void)
{
    const char *own = getenv("FLIPGC_SUPPRESSIONS");
    const char *options = getenv("LSAN_OPTIONS");
    if (own != NULL && *own != '\0')
        return own;
    return options != NULL ? option_in(options, "suppressions=") : NULL;
}

static char *trim(char *text)
{
    text += strspn(text, SPACES);
    size_t length = strlen(text);
    while (length > 0 && strchr(SPACES, text[length - 1]) != NULL)
        text[--length] = '\0';
    return text;
}

/* With a star for each end that has no anchor, it has to match a whole name. */
static char *whole_pattern(const char *pattern)
{
    bool at_start = *pattern == '^';
    int length = (int)strcspn(pattern += at_start, "$");
    char *whole = NULL;
    if (asprintf(&whole, "%s%.*s%s", at_start ? "" : "*", length, pattern,
                 pattern[length] == '$' ? "" : "*") < 0)
        fail("out of memory");
    return whole;
}

struct suppressions read_suppressions(const char *path)
{
    static const char kind[] = "leak:";
    struct suppressions suppressions = {NULL, 0};
    if (path == NULL)
        return suppressions;
    FILE *file = fopen(path, "re");
    char *line = NULL;
    size_t capacity = 0;
    ssize_t length;
    for (size_t number = 1;
         file != NULL && (length = getline(&line, &capacity, file)) >= 0;
         number++) {
        if (strlen(line) != (size_t)length ||
            strcspn(line, "\r") + 2 < (size_t)length)
            fail("%s:%zu: this is not plain text; save it as UTF-8, with a "
                 "newline after each line",
                 SHOWN(path), number);
        bool has_mark =
            strncmp(line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0;
        char *text = trim(line + (has_mark ? strlen(BYTE_ORDER_MARK) : 0));
        if (*text == '\0' || *text == '#')
            continue;
        if (strncmp(text, kind, strlen(kind)) != 0 ||
            text[strlen(kind)] == '\0')
            fail("%s:%zu: \"%s\" is no suppression; write leak:PATTERN",
                 SHOWN(path), number, SHOWN(text));
        PUSH(suppressions.patterns, suppressions.count,
             whole_pattern(trim(text + strlen(kind))));
    }
    if (file == NULL || ferror(file))
        fail("cannot read the suppressions in %s: %s", SHOWN(path),
             strerror(errno));
    (void)fclose(file);
    free(line);
    return suppressions;
}

/* On a mismatch the latest star takes one character more. */
static bool matches(const char *pattern, const char *name)
{
    const char *after_star = NULL;
    const char *star_took = NULL;
    if (name == NULL)
        return false;
    while (*name != '\0') {
        if (*pattern == '*') {
            after_star = ++pattern;
            star_took = name;
        } else if (*pattern == *name) {
            pattern++;
            name++;
        } else if (after_star != NULL) {
            pattern = after_star;
            name = ++star_took;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}

bool is_suppressed(const struct suppressions *suppressions,
                   const struct call *call)
{
    for (size_t i = 0; i < suppressions->count; i++) {
        const char *pattern = suppressions->patterns[i];
        if (call->module != NULL && matches(pattern, call->module->path))
            return true;
        for (size_t j = 0; j < call->source_count; j++)
            if (matches(pattern, call->sources[j].function) ||
                matches(pattern, call->sources[j].file))
                return true;
    }
    return false;
}
