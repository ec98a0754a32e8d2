/* An object's state is one byte of a table, which has one for each granule.
 *
 * No two objects start in one granule, so each has a byte to itself.  Threads
 * can then mark with plain stores: at worst, two of them scan one object. */
#ifndef FG_HEAP_MARKS_H
#define FG_HEAP_MARKS_H

#include "heap/heap.h"

enum state_bit {
    START = 1, /* an object is known to start here; see fg_index_block */
    ODD = 2,   /* in the granule's second word */
    OLD = 4,   /* it has survived a flip */

    /* These are set only during a flip. */
    PINNED = 8,  /* an ambiguous word points at it */
    MARKED = 16, /* it was reached, and is kept in place */
    GREY = 32,   /* and is yet to be scanned, but on no mark stack */

    /* The same for an incremental cycle, which spans minor flips. */
    CYCLE_MARKED = 64,
    CYCLE_GREY = 128
};

/* gc_note_start_, which programs compile in, knows the first two. */
_Static_assert(START == 1 && ODD == 2 && GRANULE == 16, "see <flipgc.h>");

FG_INLINE uint8_t *state_at(const void *address)
{
    return &fg_heap.states[heap_offset(address) / GRANULE];
}

FG_INLINE bool has_state(const void *object, unsigned bits)
{
    return (*state_at(object) & bits) != 0;
}

FG_INLINE bool is_marked(const void *object)
{
    return has_state(object, MARKED);
}

/* The two low bits of the state of an object at that address. */
FG_INLINE unsigned start_bits(const void *object)
{
    return START | (unsigned)((uintptr_t)object / WORD % 2) * ODD;
}

FG_INLINE char *object_of(const uint8_t *state)
{
    return fg_heap.base + (size_t)(state - fg_heap.states) * GRANULE +
           (*state & ODD) / ODD * WORD;
}

/* States are searched eight at a time. */
typedef uint64_t eight_states __attribute__((may_alias, aligned(1)));

FG_INLINE uint64_t eight_times(unsigned bits)
{
    return bits * UINT64_C(0x0101010101010101);
}

/* The first object whose state has one of `bits`, from the granule in which the
 * range starts to the last that it fills; or NULL. */
FG_INLINE char *first_with(struct range range, unsigned bits)
{
    const uint8_t *end = state_at(range.end);
    for (const uint8_t *at = state_at(range.start); at < end; at += 8) {
        uint64_t found = *(const eight_states *)at & eight_times(bits);
        if (found != 0) {
            at += __builtin_ctzl(found) / 8;
            return at < end ? object_of(at) : NULL;
        }
    }
    return NULL;
}

/* The last such object that starts from `first` up to `address`; or NULL. */
char *fg_last_with(const char *first, const char *address, unsigned bits);

void fg_clear_states(struct range range);

/* Takes `bits` out of each state, and writes only where one has any. */
void fg_clear_state_bits(struct range range, unsigned bits);

#endif
