/* New strings.  The text is first made outside the heap, since the allocation
 * may move the strings that it comes from. */
#include <flipgc.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { SHORT_TEXT = 256 };

static char *copy_of(const char *text, size_t length)
{
    char *copy = gc_malloc_atomic(length + 1);
    return copy != NULL ? memcpy(copy, text, length + 1) : NULL;
}

static char *take_over(char *text, size_t length)
{
    char *copy = text != NULL ? copy_of(text, length) : NULL;
    int saved = errno;
    free(text);
    errno = saved;
    return copy;
}

char *gc_strndup(const char *string, size_t most)
{
    if (string == NULL) {
        errno = EINVAL;
        return NULL;
    }
    size_t length = strnlen(string, most);
    if (length >= SHORT_TEXT)
        return take_over(strndup(string, length), length);
    char text[SHORT_TEXT];
    memcpy(text, string, length);
    text[length] = '\0';
    return gc_strdup(text);
}

char *gc_vasprintf(const char *format, va_list arguments)
{
    if (format == NULL) {
        errno = EINVAL;
        return NULL;
    }
    char text[SHORT_TEXT];
    va_list first_try;
    va_copy(first_try, arguments);
    int length = vsnprintf(text, sizeof text, format, first_try);
    va_end(first_try);
    if (length < SHORT_TEXT)
        return length >= 0 ? copy_of(text, (size_t)length) : NULL;
    char *long_text = NULL;
    length = vasprintf(&long_text, format, arguments);
    return length >= 0 ? take_over(long_text, (size_t)length) : NULL;
}

char *gc_asprintf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *string = gc_vasprintf(format, arguments);
    va_end(arguments);
    return string;
}
