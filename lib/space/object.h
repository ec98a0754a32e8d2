/* Finding objects, and the pointers in them.  These serve every space. */
#ifndef FG_SPACE_OBJECT_H
#define FG_SPACE_OBJECT_H

#include "heap/block.h"
#include "heap/header.h"

/* The object that `address` points into or just past, or NULL.  In a slab it
 * may be a free slot.  It needs the lock, and no forwarded header in the block.
 */
char *fg_find_object(const void *address);

/* Gives every object in a block of bumped objects its start bit.  Allocation
 * and copying set none, so that only the blocks that need them pay. */
void fg_index_block(struct block *block);

/* Whether it could be the header of an object that has `room` bytes at most. */
bool fg_is_sound_header(uint64_t header, size_t room);
_Noreturn void fg_report_overrun(const char *header);

/* The bytes that are the program's; and all that the object takes. */
size_t fg_object_size(const void *object);
size_t fg_object_bytes(const void *object);

const char *fg_object_type_name(const void *object);

/* An ambiguous word as an address: programs keep tags in the top 16 bits. */
FG_INLINE char *untag(uint64_t word)
{
    return (char *)(word & ((UINT64_C(1) << 48) - 1));
}

struct gc_visitor {
    void (*exact)(gc_visitor *visitor, any_pointer *slots, size_t count);
    void (*ambiguous)(gc_visitor *visitor, const any_word *words, size_t count);
};

/* Shows the visitor the slots in bytes [from, to) of the object, and perhaps
 * some others of it. */
void fg_visit_part(char *object, size_t from, size_t to, gc_visitor *visitor);
void fg_visit_object(char *object, gc_visitor *visitor);

/* False if a visit to any part of the object is a visit to all of it. */
bool fg_has_parts(const char *object);

/* A visitor's answer to words that it has no use for. */
void fg_ignore_words(gc_visitor *visitor, const any_word *words, size_t count);

#endif
