#include "os/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { BUFFER_SIZE = 2048, MESSAGE_SIZE = 640 };

int fg_open(const char *path, int flags)
{
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags | O_CLOEXEC, 0666);
}

void fg_close(int fd)
{
    int saved = errno;
    if (fd >= 0)
        syscall(SYS_close, fd);
    errno = saved;
}

bool fg_write(int fd, const char *text, size_t length)
{
    while (length > 0) {
        long written = syscall(SYS_write, fd, text, length);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            return false;
        text += written;
        length -= (size_t)written;
    }
    return true;
}

static bool take_lines(int fd, bool (*take)(char *, void *), void *context)
{
    char buffer[BUFFER_SIZE];
    char line[BUFFER_SIZE / 2];
    size_t length = 0;
    long count;
    while ((count = syscall(SYS_read, fd, buffer, sizeof buffer)) > 0) {
        for (long i = 0; i < count; i++) {
            if (buffer[i] == '\n') {
                line[length] = '\0';
                length = 0;
                if (!take(line, context))
                    return false;
            } else if (length < sizeof line - 1) {
                line[length++] = buffer[i];
            }
        }
    }
    return count == 0;
}

bool fg_read_lines(const char *path, bool (*take)(char *line, void *context),
                   void *context)
{
    int fd = fg_open(path, O_RDONLY);
    bool complete = fd >= 0 && take_lines(fd, take, context);
    fg_close(fd);
    return complete;
}

static bool take_numbers(int fd, bool (*take)(int, void *), void *context)
{
    _Alignas(struct dirent64) char buffer[BUFFER_SIZE];
    long count;
    while ((count = syscall(SYS_getdents64, fd, buffer, sizeof buffer)) > 0) {
        for (long at = 0; at < count;) {
            const struct dirent64 *entry = (struct dirent64 *)(buffer + at);
            at += entry->d_reclen;
            if (entry->d_name[0] != '.' &&
                !take((int)strtol(entry->d_name, NULL, 10), context))
                return false;
        }
    }
    return count == 0;
}

bool fg_list_numbers(const char *path, bool (*take)(int number, void *context),
                     void *context)
{
    int fd = fg_open(path, O_RDONLY | O_DIRECTORY);
    bool complete = fd >= 0 && take_numbers(fd, take, context);
    fg_close(fd);
    return complete;
}

bool fg_read_text(const char *path, char *text, size_t size)
{
    int fd = fg_open(path, O_RDONLY);
    long count = fd >= 0 ? syscall(SYS_read, fd, text, size - 1) : -1;
    fg_close(fd);
    text[count > 0 ? count : 0] = '\0';
    return count > 0;
}

__attribute__((format(printf, 1, 0))) static void say(const char *format,
                                                      va_list arguments)
{
    int saved = errno;
    char message[MESSAGE_SIZE] = "flipgc: ";
    size_t length = strlen(message);
    vsnprintf(message + length, sizeof message - length, format, arguments);
    length = strlen(message);
    message[length] = '\n';
    fg_write(STDERR_FILENO, message, length + 1);
    errno = saved;
}

void fg_say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void fg_die(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    abort();
}

void fg_fail_assertion(const char *condition, const char *file, int line)
{
    fg_die("%s:%d: the invariant `%s` does not hold; please report this bug",
           file, line, condition);
}

struct escaped fg_escape(const char *text, size_t length)
{
    struct escaped result = {""};
    char *out = result.text;
    char *full = result.text + sizeof result.text - sizeof "\\xNN...";
    size_t i = 0;
    for (; i < length && text[i] != '\0' && out < full; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte >= ' ' && byte <= '~' && byte != '\\')
            *out++ = (char)byte;
        else
            out += snprintf(out, sizeof "\\xNN", "\\x%02x", byte);
    }
    if (i < length && text[i] != '\0')
        memcpy(out, "...", sizeof "...");
    return result;
}
