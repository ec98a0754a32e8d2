/* What the collector knows of each GC_TYPE: its own copy, which outlives a
 * library that is unloaded.  Types never move or change. */
#ifndef FG_HEAP_TYPES_H
#define FG_HEAP_TYPES_H

#include "heap/header.h"

#include <flipgc.h>

enum slot_kind { EXACT, CURSOR, AMBIGUOUS };

/* Consecutive slots.  Both figures are in words. */
struct field {
    size_t offset;
    size_t count : 62;
    size_t kind : 2;
};

/* An object is a head, and then any number of elements. */
struct type {
    const char *name;
    enum kind kind; /* MAPPED only if there are no pointers */
    size_t head;    /* bytes */
    size_t stride;  /* bytes in an element; 0 if they are of no interest */
    size_t head_fields;
    size_t element_fields;
    const struct field *fields; /* the head's, then an element's */
    void (*trace)(void *object, gc_visitor *visitor);
};

enum { UNTYPED_TYPE = 1, ATOMIC_TYPE, WEAK_TYPE, FIRST_DECLARED };

const struct type *fg_type(unsigned number);
unsigned fg_type_count(void);

/* By type: the bits of a MIXED object's map that stand for cursors. */
extern FG_HIDDEN uint16_t fg_cursor_maps[TYPE_LIMIT];

/* The header for a site's objects, less their size; 0 if there is no memory.
 * It needs the heap's lock. */
uint64_t fg_resolve_site(const struct gc_site_ *site, size_t type_size);

/* The header for an object like this one but of any size. */
uint64_t fg_resizable_header(uint64_t header);

#endif
