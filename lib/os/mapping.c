/* A line is "start-end rwxp offset major:minor inode   name". */
#include "os/maps.h"

#include <string.h>

struct text {
    const char *at;
    const char *end;
};

static bool skip(struct text *text, char expected)
{
    if (text->at == text->end || *text->at != expected)
        return false;
    text->at++;
    return true;
}

static int hex_digit(char c)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

static bool read_address(struct text *text, char **address)
{
    const char *first = text->at;
    uintptr_t value = 0;
    for (; text->at < text->end && hex_digit(*text->at) >= 0; text->at++)
        value = value << 4 | (uintptr_t)hex_digit(*text->at);
    *address = (char *)value;
    return text->at > first && text->at - first <= 16;
}

static bool read_flag(struct text *text, char yes, char no, bool *flag)
{
    *flag = skip(text, yes);
    return *flag || skip(text, no);
}

/* The next word, and the spaces after it. */
static struct text read_field(struct text *text)
{
    struct text field = {text->at, text->at};
    while (field.end < text->end && *field.end != ' ')
        field.end++;
    text->at = field.end;
    while (skip(text, ' '))
        continue;
    return field;
}

static bool starts_with(struct text text, const char *prefix)
{
    return (size_t)(text.end - text.at) >= strlen(prefix) &&
           memcmp(text.at, prefix, strlen(prefix)) == 0;
}

bool fg_parse_mapping(const char *line, size_t length, struct mapping *mapping)
{
    struct text text = {line, line + length};
    if (!read_address(&text, &mapping->range.start) || !skip(&text, '-') ||
        !read_address(&text, &mapping->range.end) || !skip(&text, ' ') ||
        !read_flag(&text, 'r', '-', &mapping->readable) ||
        !read_flag(&text, 'w', '-', &mapping->writable) ||
        !read_flag(&text, 'x', '-', &mapping->executable) ||
        !read_flag(&text, 's', 'p', &mapping->shared) || !skip(&text, ' '))
        return false;
    read_field(&text);
    read_field(&text);
    struct text inode = read_field(&text);
    mapping->of_file = !starts_with(inode, "0");
    mapping->is_main_stack = starts_with(text, "[stack]");
    mapping->is_kernels = starts_with(text, "[v");
    return inode.at < inode.end &&
           (uintptr_t)mapping->range.start < (uintptr_t)mapping->range.end;
}
