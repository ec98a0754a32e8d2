/* When to flip, and how much memory to hold.  All of it needs the heap's lock.
 */
#ifndef FG_POLICY_POLICY_H
#define FG_POLICY_POLICY_H

#include "flip/flip.h"

/* What may be allocated between major flips, however little is live. */
#define LEAST_BUDGET (8 * MB)

enum space_kind { COLLECTED, FIXED };

/* Works the budgets out again, after a setting has changed. */
void fg_apply_settings(void);

/* Whether a space would overspend by taking `size` more bytes. */
bool fg_flip_is_due(enum space_kind space, size_t size);
enum flip_kind fg_kind_of_next_flip(void);

/* For when the mark bits no longer tell the old objects from the young. */
void fg_require_major_flip(void);
bool fg_ages_are_known(void);

/* Sets the next budgets, and gives back the memory that they will not need. */
void fg_plan_after(const struct flip *flip);

/* How many threads were allocating before the last flip; at least 1. */
size_t fg_busy_threads(void);

/* A guess, before the trace. */
size_t fg_expected_survivors(const struct flip *flip);

#endif
