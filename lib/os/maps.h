/* The process's memory as the kernel sees it.  The world is stopped for all of
 * these, and false means that the answer may be incomplete. */
#ifndef FG_OS_MAPS_H
#define FG_OS_MAPS_H

#include "base/base.h"

struct mapping {
    struct range range;
    bool readable;
    bool writable;
    bool executable;
    bool shared;
    bool of_file;
    bool is_main_stack;
    bool is_kernels; /* [vdso] and its like */
};

/* Reads a line of /proc/self/maps, without its newline. */
bool fg_parse_mapping(const char *line, size_t length, struct mapping *mapping);

bool fg_each_mapping(bool (*take)(const struct mapping *, void *context),
                     void *context);

/* The parts of `range`, which lies in `mapping`, that the process may have
 * written to. */
bool fg_each_written_part(const struct mapping *mapping, struct range range,
                          bool (*take)(struct range, void *context),
                          void *context);

/* Copies the whole words in `range`, piece by piece, to `take`.  It ignores
 * protection, and leaves out pages that do not exist. */
typedef void peek_fn(const any_word *copy, size_t count, const char *origin,
                     void *context);
bool fg_peek(struct range range, peek_fn *take, void *context);

/* Whether no other thread is running, so that fg_peek may lift a protection. */
void fg_note_stillness(bool is_still);

/* Closes the files that are kept open for those, before the world goes on. */
void fg_close_pagemap(void);
void fg_close_peephole(void);

/* The data words of all epoll registrations, which only the kernel holds. */
bool fg_each_epoll_word(peek_fn *take, void *context);

/* Likewise the values of timers, if the kernel was built to list them. */
void fg_each_timer_word(peek_fn *take, void *context);

#endif
