/* The remembered set: words of old objects that may point at young ones.  It is
 * a bitmap, so no number of stores can make it grow.  The bit of an object's
 * header stands for the whole object. */
#ifndef FG_BARRIER_REMEMBERED_H
#define FG_BARRIER_REMEMBERED_H

#include "heap/block.h"

/* The heap that one word of the bitmap stands for. */
#define SPAN (64 * WORD)

/* These need no lock, and a flip may interrupt the first. */
void fg_remember_word(const volatile void *word);
void fg_remember_range(struct range range);

FG_INLINE uint64_t bits_around(const void *word)
{
    return __atomic_load_n(&fg_heap.remembered[0][heap_offset(word) / SPAN],
                           __ATOMIC_RELAXED);
}

/* The rest need the world stopped. */
bool fg_is_remembered(const void *word);

/* Calls `take` on each run of remembered words, in order of address. */
void fg_each_remembered(void (*take)(struct range words, void *context),
                        void *context);

void fg_clear_remembered(void);

#endif
