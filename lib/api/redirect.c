/* What <flipgc/redirect.h> puts in place of libc's functions.  Each keeps
 * libc's contract, and those that take a block take libc's own too. */
#include <flipgc.h>

#include "base/base.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

/* Weak, because a program that has its own strdup or getline defines it under
 * the new name. */
#define REDIRECTED(type, name, ...)                                            \
    FG_EXPORT __attribute__((weak)) type gc_redirected_##name##_(__VA_ARGS__); \
    type gc_redirected_##name##_(__VA_ARGS__)

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-*) */
int __vasprintf_chk(char **result, int level, const char *format,
                    va_list arguments);

/* No block from here is empty, so a size of 0 means that it is libc's. */
static bool is_in_heap(const void *block)
{
    return gc_size(block) != 0;
}

static void release(void *block)
{
    if (is_in_heap(block))
        gc_free(block);
    else
        free(block);
}

static void *resize(void *block, size_t size)
{
    if (block == NULL)
        return gc_malloc(max_size(size, 1));
    if (size == 0) {
        release(block);
        return NULL;
    }
    if (!is_in_heap(block))
        return realloc(block, size);
    void *resized = gc_realloc(block, size);

    /* Under libflipgc-malloc the old block may have come from malloc. */
    if (resized != NULL && resized != block)
        gc_free(block);
    return resized;
}

REDIRECTED(void *, malloc, size_t size)
{
    return gc_malloc(max_size(size, 1));
}

REDIRECTED(void *, calloc, size_t count, size_t size)
{
    return gc_malloc(gc_extent_(0, count, size, 1));
}

REDIRECTED(void *, realloc, void *block, size_t size)
{
    return resize(block, size);
}

REDIRECTED(void *, reallocarray, void *block, size_t count, size_t size)
{
    return resize(block, gc_extent_(0, count, size, 0));
}

REDIRECTED(void, free, void *block)
{
    release(block);
}

REDIRECTED(void, free_sized, void *block, size_t size)
{
    (void)size;
    release(block);
}

REDIRECTED(void, free_aligned_sized, void *block, size_t align, size_t size)
{
    (void)align;
    (void)size;
    release(block);
}

REDIRECTED(size_t, malloc_usable_size, void *block)
{
    return is_in_heap(block) ? gc_size(block) : malloc_usable_size(block);
}

REDIRECTED(void *, aligned_alloc, size_t align, size_t size)
{
    return gc_aligned_alloc(align, max_size(size, 1));
}

REDIRECTED(void *, memalign, size_t align, size_t size)
{
    size_t power = 1;
    while (power != 0 && power < align)
        power *= 2;
    return gc_aligned_alloc(power, max_size(size, 1));
}

REDIRECTED(void *, valloc, size_t size)
{
    return gc_aligned_alloc((size_t)getpagesize(), max_size(size, 1));
}

REDIRECTED(int, posix_memalign, void **result, size_t align, size_t size)
{
    if (align < WORD || !is_power_of_two(align))
        return EINVAL;
    void *block = gc_aligned_alloc(align, max_size(size, 1));
    if (block == NULL)
        return ENOMEM;
    *result = block;
    return 0;
}

REDIRECTED(char *, strdup, const char *string)
{
    return gc_strdup(string);
}

REDIRECTED(char *, strndup, const char *string, size_t most)
{
    return gc_strndup(string, most);
}

static void *copy_of(const void *text, size_t size)
{
    void *copy = gc_malloc_atomic(size);
    return copy != NULL ? memcpy(copy, text, size) : NULL;
}

REDIRECTED(wchar_t *, wcsdup, const wchar_t *string)
{
    return copy_of(string, (wcslen(string) + 1) * sizeof *string);
}

/* `level` is that of _FORTIFY_SOURCE's checks, or 0 for none. */
static int print(char **result, int level, const char *format,
                 va_list arguments)
{
    char *text = NULL;
    int length = __vasprintf_chk(&text, level, format, arguments);
    if (length < 0)
        return -1;
    *result = copy_of(text, (size_t)length + 1);
    free(text);
    return *result != NULL ? length : -1;
}

REDIRECTED(int, vasprintf, char **result, const char *format, va_list arguments)
{
    return print(result, 0, format, arguments);
}

REDIRECTED(int, vasprintf_chk, char **result, int level, const char *format,
           va_list arguments)
{
    return print(result, level, format, arguments);
}

REDIRECTED(int, asprintf, char **result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = print(result, 0, format, arguments);
    va_end(arguments);
    return length;
}

REDIRECTED(int, asprintf_chk, char **result, int level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = print(result, level, format, arguments);
    va_end(arguments);
    return length;
}

/* libc would pass the buffer to its own realloc, so it reads into another. */
static ssize_t read_until(char **line, size_t *capacity, int delimiter,
                          FILE *stream)
{
    if (line == NULL || capacity == NULL ||
        (*line != NULL && !is_in_heap(*line)))
        return getdelim(line, capacity, delimiter, stream);
    char *text = NULL;
    size_t unused = 0;
    ssize_t length = getdelim(&text, &unused, delimiter, stream);
    size_t size = (size_t)length + 1;
    if (length >= 0 && (*line == NULL || *capacity < size)) {
        char *larger = gc_malloc_atomic(size + size / 2);
        if (larger != NULL) {
            gc_free(*line);
            *line = larger;
            *capacity = size + size / 2;
        } else {
            length = -1;
        }
    }
    if (length >= 0)
        memcpy(*line, text, size);
    free(text);
    return length;
}

REDIRECTED(ssize_t, getdelim, char **line, size_t *capacity, int delimiter,
           FILE *stream)
{
    return read_until(line, capacity, delimiter, stream);
}

REDIRECTED(ssize_t, getline, char **line, size_t *capacity, FILE *stream)
{
    return read_until(line, capacity, '\n', stream);
}
