/* The word before each collected object.
 *
 *   63 48 47  32 31   30 29  20   19    18  16 15   3     2         1       0
 *   | map | type | flags | salt | stored | kind | size | anchored | align16 | F
 *
 * With F, the forwarded bit, the rest is the address of the object's copy.  The
 * size is in bytes and counts the header; a large object's block has it. */
#ifndef FG_HEAP_HEADER_H
#define FG_HEAP_HEADER_H

#include "base/base.h"

#define FORWARDED UINT64_C(1)
#define ALIGN16 UINT64_C(2)
#define ANCHORED UINT64_C(4) /* aligned more strictly, so never moved */
#define SIZE_MASK UINT64_C(0xfff8)

/* An object that was hashed has a salt.  Its hash comes from that and its
 * address, until it moves and takes the hash along in an added word. */
#define HASH_STORED (UINT64_C(1) << 19)
#define SALT_MASK (UINT64_C(0x3ff) << SALT_SHIFT)

/* It is or holds an array.  An optimiser may turn `a[i - first]` into a pointer
 * outside it, which pins nothing: so it stays while a stack is ambiguous. */
#define INDEXED (UINT64_C(1) << 30)

/* It has been given a finalizer at some time. */
#define FINALIZABLE (UINT64_C(1) << 31)

#define KIND_MASK (UINT64_C(7) << KIND_SHIFT)
enum { KIND_SHIFT = 16, SALT_SHIFT = 20, TYPE_SHIFT = 32, MAP_SHIFT = 48 };
enum { MAP_WORDS = 16, TYPE_LIMIT = 1 << 16 };
enum { UNTYPED_TYPE = 1, ATOMIC_TYPE, WEAK_TYPE, FIRST_DECLARED };

/* Larger objects have a block to themselves, and stay there. */
#define LARGEST_MOVABLE (32 * KB)

/* Where an object's pointers are.  A cursor is an exact slot that may point
 * anywhere into its target, or just past it. */
enum kind {
    MAPPED,  /* in the words that the header's map names, if any */
    MIXED,   /* likewise, and its type says which of them are cursors */
    LISTED,  /* where its type says */
    TRACED,  /* where its type's function says */
    REFS,    /* in every word */
    CURSORS, /* in every word, and each is a cursor */
    UNTYPED, /* perhaps in any word */
    FILLER   /* it is no object, but lets a walk step over unused bytes */
};

FG_INLINE any_word *header_of(const void *object)
{
    return (any_word *)((uintptr_t)object - WORD);
}

FG_INLINE uint64_t make_header(enum kind kind, unsigned type)
{
    return (uint64_t)kind << KIND_SHIFT | (uint64_t)type << TYPE_SHIFT;
}

/* Those of gc_malloc and gc_malloc_atomic, less the size. */
#define UNTYPED_HEADER (make_header(UNTYPED, UNTYPED_TYPE) | INDEXED)
#define ATOMIC_HEADER (make_header(MAPPED, ATOMIC_TYPE) | INDEXED)

FG_INLINE size_t header_bytes(uint64_t header)
{
    return header & SIZE_MASK;
}

FG_INLINE enum kind header_kind(uint64_t header)
{
    return (enum kind)((header & KIND_MASK) >> KIND_SHIFT);
}

FG_INLINE unsigned header_type(uint64_t header)
{
    return (uint16_t)(header >> TYPE_SHIFT);
}

FG_INLINE unsigned header_map(uint64_t header)
{
    return (unsigned)(header >> MAP_SHIFT);
}

/* The bytes that are the program's, in an object that is not large. */
FG_INLINE size_t header_payload(uint64_t header)
{
    return header_bytes(header) - ((header & HASH_STORED) != 0 ? 2 : 1) * WORD;
}

FG_INLINE bool holds_no_pointers(uint64_t header)
{
    return (header & KIND_MASK) == 0 && header_map(header) == 0;
}

FG_INLINE char *forwarding_address(uint64_t header)
{
    return (char *)(header - FORWARDED);
}

/* The header of an object that may have been copied. */
FG_INLINE uint64_t current_header(const void *object)
{
    uint64_t header = *header_of(object);
    return (header & FORWARDED) != 0 ? *header_of(forwarding_address(header))
                                     : header;
}

FG_INLINE uint64_t first_hash(const void *object, uint64_t header)
{
    return scramble((uintptr_t)object ^ (header & SALT_MASK) << 32);
}

/* Makes [start, end) walkable. */
FG_INLINE void write_filler(char *start, const char *end)
{
    while (start < end) {
        size_t bytes = min_size((size_t)(end - start), SIZE_MASK);
        *(any_word *)start = make_header(FILLER, 0) + bytes;
        start += bytes;
    }
}

#endif
