/* What the collector knows of each GC_TYPE: its own copy, which outlives a
 * library that is unloaded.  Types never move or change. */
#ifndef FG_HEAP_TYPES_H
#define FG_HEAP_TYPES_H

#include "heap/header.h"

#include <flipgc.h>

enum slot_kind { EXACT, CURSOR, AMBIGUOUS };

/* Consecutive slots. */
struct field {
    size_t offset;     /* in bytes: an element of a packed array may be odd */
    size_t count : 62; /* of words */
    size_t kind : 2;
};

/* An object is a head, and then any number of elements. */
struct type {
    const char *name;
    enum kind kind;     /* MAPPED only if there are no pointers */
    bool is_open_ended; /* nothing was said of what may follow the head */
    bool has_ambiguous_words;
    size_t head;   /* bytes */
    size_t stride; /* bytes in an element; 0 if they are of no interest */
    size_t head_fields;
    size_t element_fields;
    const struct field *fields; /* the head's, then an element's */

    /* It is for the head if there is one, and else for each element. */
    void (*trace)(void *object, gc_visitor *visitor);
};

const struct type *fg_type(unsigned number);
unsigned fg_type_count(void);

/* By type: the bits of a MIXED object's map that stand for cursors. */
extern FG_HIDDEN uint16_t fg_cursor_maps[TYPE_LIMIT];

/* The site's GC_TYPE, or NULL. */
const struct gc_type_ *fg_find_declaration(const struct gc_site_ *site,
                                           size_t type_size);

/* These need the heap's lock, and give headers less the size; 0 if there is no
 * memory.  The second is for an open-ended type that outgrows its head. */
uint64_t fg_resolve_site(const struct gc_site_ *site,
                         const struct gc_type_ *declaration, size_t type_size);
uint64_t fg_header_for_growth(const struct type *type);

/* The header for an object like this one but of another size. */
uint64_t fg_resizable_header(uint64_t header);

#endif
