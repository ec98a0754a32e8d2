/* Under FLIPGC_VERIFY or a sanitizer, dead blocks are kept from reuse for a
 * while and made to trap.  All but the last two need the heap's lock. */
#ifndef FG_DEBUG_QUARANTINE_H
#define FG_DEBUG_QUARANTINE_H

#include "heap/block.h"

/* Takes a block with nothing alive in it out of its lists and its space. */
void fg_quarantine_block(struct block *block, bool seals);

/* Frees the blocks that have been there long enough; or all of them. */
void fg_trim_quarantine(void);
void fg_drain_quarantine(void);

/* For any address at all. */
FG_INLINE bool is_quarantined(const void *address)
{
    return has_flag(address, IN_USE) && block_at(address)->quarantined;
}

/* For a call that would not read the object, and so would miss its trap. */
FG_INLINE void touch_if_stale(const void *object)
{
    if (is_quarantined(object))
        (void)*(const volatile char *)object;
}

#endif
