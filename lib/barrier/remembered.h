/* The remembered set: words of old objects that may point at young ones.  It is
 * a bitmap, so no number of stores can make it grow.  The bit of an object's
 * header stands for the whole object. */
#ifndef FG_BARRIER_REMEMBERED_H
#define FG_BARRIER_REMEMBERED_H

#include "heap/block.h"

/* Needs no lock, and a flip may interrupt it. */
void fg_remember_word(const volatile void *word);

/* The rest need the world stopped. */
bool fg_is_remembered(const void *word);

/* Calls `take` on each run of remembered words, in order of address. */
void fg_each_remembered(void (*take)(struct range words, void *context),
                        void *context);

/* Drops the words in the block for which `keep` is false. */
void fg_sift_remembered(const struct block *block, bool (*keep)(char *word));
void fg_clear_remembered(void);

#endif
