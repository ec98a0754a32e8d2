/* Finding objects and the pointers in them, whatever their space. */
#ifndef FG_SPACE_OBJECT_H
#define FG_SPACE_OBJECT_H

#include "heap/header.h"
#include "space/space.h"

/* The object that `address` points into or just past, or NULL.  In a slab it
 * may be a free slot.  It needs the heap's lock. */
char *fg_find_object(const void *address);

/* The bytes that are the program's; and all that the object takes. */
size_t fg_object_size(const void *object);
size_t fg_object_bytes(const void *object);

const char *fg_object_type_name(const void *object);

/* Shows the visitor the slots in bytes [from, to) of the object, and perhaps
 * some others of it. */
void fg_visit_part(char *object, size_t from, size_t to, gc_visitor *visitor);
void fg_visit_object(char *object, gc_visitor *visitor);

/* False if a visit to any part of the object is a visit to all of it. */
bool fg_has_parts(const char *object);

/* Visits the words of `range` that belong to objects with one of `bits` in
 * their states.  The word of a header stands for all of its object, though for
 * a large one only if the range starts there.  Returns the end of what was
 * visited, which may lie beyond the range. */
char *fg_visit_range(struct range range, unsigned bits, gc_visitor *visitor);

/* The bits of an ambiguous word that are an address, if the rest may be a tag.
 */
#define ADDRESS_BITS ((UINT64_C(1) << 48) - 1)

FG_INLINE char *untag(uint64_t word)
{
    return (char *)(word & ADDRESS_BITS);
}

#endif
