/* Paths go through thread-self: /proc/self is the main thread's, and shows no
 * memory once that thread has exited. */
#include "os/maps.h"

#include "os/descriptors.h"
#include "os/file.h"

#include <errno.h>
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

/* A file that is kept open must not pass between a thread and its stand-in. */
static bool read_mappings(void *context)
{
    /* Emulators translate the first path only. */
    const char *path =
        gettid() == getpid() ? "/proc/self/maps" : "/proc/thread-self/maps";
    bool complete = fg_read_lines(path, take_mapping, context);
    if ((!complete && errno == EMFILE) || fg_thread_stood_in_for() != 0) {
        fg_close_pagemap();
        fg_close_peephole();
    }
    return complete;
}

bool fg_each_mapping(bool (*take)(const struct mapping *, void *context),
                     void *context)
{
    struct mapping_reader reader = {take, context, 0};
    return fg_with_descriptors(read_mappings, &reader) && reader.count > 0;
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

struct epoll_reader {
    struct word_reader words;
    char folder[40]; /* of a thread that has the program's descriptors */
};

static bool take_descriptor(int fd, void *context)
{
    static const char epoll[] = "anon_inode:[eventpoll]";
    struct epoll_reader *reader = context;
    char path[64];
    char target[sizeof epoll];
    snprintf(path, sizeof path, "%s/fd/%d", reader->folder, fd);
    ssize_t length = readlink(path, target, sizeof target);
    if (length != sizeof epoll - 1 ||
        memcmp(target, epoll, (size_t)length) != 0)
        return length >= 0;
    snprintf(path, sizeof path, "%s/fdinfo/%d", reader->folder, fd);
    return fg_read_lines(path, take_word, &reader->words);
}

static bool read_epoll_words(void *context)
{
    struct epoll_reader *reader = context;
    char path[64];
    if (fg_thread_stood_in_for() != 0)
        snprintf(reader->folder, sizeof reader->folder, "/proc/self/task/%d",
                 fg_thread_stood_in_for());
    snprintf(path, sizeof path, "%s/fd", reader->folder);
    return fg_list_numbers(path, take_descriptor, reader);
}

/* "tfd: 5 events: 19 data: 7f0000001234 ..." */
bool fg_each_epoll_word(peek_fn *take, void *context)
{
    struct epoll_reader reader = {{" data:", take, context},
                                  "/proc/thread-self"};
    return fg_with_descriptors(read_epoll_words, &reader);
}

static bool read_timer_words(void *reader)
{
    return fg_read_lines("/proc/self/timers", take_word, reader);
}

/* "signal: 14/00007f0000001234" */
void fg_each_timer_word(peek_fn *take, void *context)
{
    fg_with_descriptors(read_timer_words,
                        &(struct word_reader){"/", take, context});
}
