/* What is known of the objects that flips have moved or freed, under
 * FLIPGC_VERIFY or a sanitizer.  All of this needs the heap's lock. */
#ifndef FG_DEBUG_DEAD_H
#define FG_DEBUG_DEAD_H

#include "heap/block.h"

struct dead_object {
    char *object; /* NULL if it is known only by a poison word */
    unsigned type;
    size_t size;
};

/* Notes the objects of a block that have none of the `alive` bits. */
void fg_record_dead(const struct block *block, unsigned alive);

/* The latest dead object that `address` points into, if that is still known. */
bool fg_find_dead(const void *address, struct dead_object *dead);

/* A dead object that shares a block with live ones cannot trap.  Its words are
 * overwritten with poison: an address that does, and that tells its type and
 * size. */
void fg_poison_dead(const struct block *block, unsigned alive, bool overwrites);
bool fg_decode_poison(const void *address, struct dead_object *dead);

#endif
