/* Under FLIPGC_VERIFY or a sanitizer, dead memory is kept from reuse for a
 * while and made to trap.  All of this needs the heap's lock. */
#ifndef FG_HEAP_QUARANTINE_H
#define FG_HEAP_QUARANTINE_H

#include "heap/block.h"

/* A dead object that shares a block with live ones cannot trap.  Its words are
 * made to point at one that does: here, plus its type and its size. */
struct epitaph {
    unsigned type;
    size_t size;
};

bool fg_wants_quarantine(void);

/* Buries the unmarked objects of a block that stays in use. */
void fg_bury_objects(const struct block *block);

/* Takes a block with nothing alive in it out of its lists. */
void fg_quarantine_block(struct block *block);

/* Frees the oldest blocks, all but `keep` bytes. */
void fg_drain_quarantine(size_t keep);
size_t fg_quarantined_bytes(void);

/* Whether `address` is one that was taken from a buried object. */
bool fg_read_epitaph(const void *address, struct epitaph *epitaph);

/* The dead object at an address in quarantine, made readable again; or NULL. */
char *fg_exhume(const void *address);

#endif
