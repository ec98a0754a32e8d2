/* When to flip, and how much memory to hold.  All of it needs the heap's lock.
 */
#ifndef FG_COLLECT_POLICY_H
#define FG_COLLECT_POLICY_H

#include "collect/flip.h"

enum space_kind { COLLECTED, FIXED };

/* Works the budgets out again, after a setting has changed. */
void fg_apply_settings(void);

/* GC_OPT_MAX_HEAP, with its default. */
size_t fg_max_heap(void);

/* Whether a space would overspend by taking `size` more bytes. */
bool fg_flip_is_due(enum space_kind space, size_t size);
enum flip_kind fg_kind_of_next_flip(void);

/* For when the mark bits no longer tell the old objects from the young. */
void fg_require_major_flip(void);
bool fg_ages_are_known(void);

/* Sets the next budgets, and gives back the memory that they will not need. */
void fg_plan_after(const struct flip *flip);

/* The same for memory that `free` has given up. */
void fg_trim_after_free(void);

/* Part of the limit is kept for copying, and lent to the flip. */
void fg_lend_reserve(bool lent);
size_t fg_room_to_copy(void);
size_t fg_expected_survivors(const struct flip *flip);

/* Whether flips at the limit have kept yielding next to nothing.  It is told of
 * each such flip, with the bytes that were allocated before it. */
bool fg_is_thrashing(size_t spent);

#endif
