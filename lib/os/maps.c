/* Paths go through thread-self: /proc/self is the main thread's, and shows no
 * memory once that thread has exited. */
#include "os/maps.h"

#include "os/file.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct mapping_reader {
    bool (*take)(const struct mapping *, void *context);
    void *context;
    size_t count;
};

static bool take_mapping(char *line, void *context)
{
    struct mapping_reader *reader = context;
    struct mapping mapping;
    reader->count++;
    return fg_parse_mapping(line, strlen(line), &mapping) &&
           reader->take(&mapping, reader->context);
}

bool fg_each_mapping(bool (*take)(const struct mapping *, void *context),
                     void *context)
{
    /* Emulators translate the first path only. */
    const char *path =
        gettid() == getpid() ? "/proc/self/maps" : "/proc/thread-self/maps";
    struct mapping_reader reader = {take, context, 0};
    return fg_read_lines(path, take_mapping, &reader) && reader.count > 0;
}

/* For the lines in which a hexadecimal word follows `label`. */
struct word_reader {
    const char *label;
    peek_fn *take;
    void *context;
};

static bool take_word(char *line, void *context)
{
    const struct word_reader *reader = context;
    const char *data = strstr(line, reader->label);
    if (data != NULL) {
        any_word word = strtoul(data + strlen(reader->label), NULL, 16);
        reader->take(&word, 1, NULL, reader->context);
    }
    return true;
}

static bool take_descriptor(int fd, void *context)
{
    static const char epoll[] = "anon_inode:[eventpoll]";
    char path[64];
    char target[sizeof epoll];
    snprintf(path, sizeof path, "/proc/thread-self/fd/%d", fd);
    ssize_t length = readlink(path, target, sizeof target);
    if (length != sizeof epoll - 1 ||
        memcmp(target, epoll, (size_t)length) != 0)
        return length >= 0;
    snprintf(path, sizeof path, "/proc/thread-self/fdinfo/%d", fd);
    return fg_read_lines(path, take_word, context);
}

/* "tfd: 5 events: 19 data: 7f0000001234 ..." */
bool fg_each_epoll_word(peek_fn *take, void *context)
{
    struct word_reader reader = {" data:", take, context};
    return fg_list_numbers("/proc/thread-self/fd", take_descriptor, &reader);
}

/* "signal: 14/00007f0000001234" */
void fg_each_timer_word(peek_fn *take, void *context)
{
    struct word_reader reader = {"/", take, context};
    fg_read_lines("/proc/self/timers", take_word, &reader);
}
