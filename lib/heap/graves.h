/* What is known of the objects that flips have moved or freed, under
 * FLIPGC_VERIFY or a sanitizer.  All of this needs the heap's lock. */
#ifndef FG_HEAP_GRAVES_H
#define FG_HEAP_GRAVES_H

#include "heap/block.h"

struct grave {
    char *object; /* NULL if it is known only by its epitaph */
    unsigned type;
    size_t size;
};

/* Notes the unmarked objects of a block. */
void fg_record_graves(const struct block *block);

/* The latest dead object that `address` points into, if that is still known. */
bool fg_find_grave(const void *address, struct grave *grave);

/* A dead object that shares a block with live ones cannot trap.  Its words are
 * made its epitaph: an address that does, and that tells its type and size. */
void fg_bury_objects(const struct block *block);
bool fg_read_epitaph(const void *address, struct grave *grave);

#endif
