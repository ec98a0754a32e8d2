/* The blocks of malloc's that the program has left to the collector, by a
 * `free` that was ignored or by a weak entry.  They die once unreachable. */
#ifndef FG_SPACE_GIVEN_UP_H
#define FG_SPACE_GIVEN_UP_H

#include "heap/bitmap.h"

struct given_up {
    struct bitmap blocks;
    size_t bytes;          /* roughly, since the last flip */
    bool has_weak_entries; /* there has been one */
};
extern FG_HIDDEN struct given_up fg_given_up;

/* These two need the heap's lock.  `free` then does nothing to any object in
 * the second's block. */
void fg_give_up_locked(const char *object);
void fg_note_weak_entry(const void *address);

/* The caller does not hold the lock. */
void fg_give_up(const char *object);

FG_INLINE bool is_given_up(const void *object)
{
    return is_member(&fg_given_up.blocks, object);
}

#endif
