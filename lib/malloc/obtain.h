/* The part of malloc's slow path that has the heap locked. */
#ifndef FG_MALLOC_OBTAIN_H
#define FG_MALLOC_OBTAIN_H

#include "base/base.h"

struct order {
    size_t size;
    size_t align;
    size_t slack;        /* room to grow into, if it can be had */
    unsigned size_class; /* 0 for a large block */
    uint32_t site;       /* its number, or 0 */
};

/* NULL if there is no memory.  It keeps errno, and may flip. */
void *fg_obtain_block(const struct order *order);

/* Lets the watch go on in a program that its threads' caches always serve. */
void fg_keep_pace(void);

#endif
