/* When to flip, how, and how much memory to hold.  All of it needs the heap's
 * lock. */
#ifndef FG_POLICY_POLICY_H
#define FG_POLICY_POLICY_H

#include "policy/record.h"

/* Works the budgets out again, after a setting has changed. */
void fg_apply_settings(void);

/* Whether to take `size` more bytes would overspend the budget. */
bool fg_flip_is_due(size_t size);
enum flip_kind fg_kind_of_next_flip(void);

/* What may be allocated while an incremental cycle stands in for the major flip
 * that is due; 0 if none may. */
size_t fg_runway(void);

/* Whether to scan old objects again makes minor flips too long, or may. */
bool fg_rescans_are_long(void);

/* Whether new objects should fill the free runs of old blocks. */
bool fg_allocation_recycles(void);

/* How a flip goes about it. */
struct flip_plan {
    bool has_mark_phase; /* all that is live is marked before anything moves */
    bool moves_all;      /* that can move, whether or not that pays */
    bool recycles;       /* copies go into the free runs of old blocks */
    size_t growth; /* of the survivors, in percent, before the next such flip */
    size_t allowance;  /* so many bytes may be copied */
    size_t block_size; /* of the new blocks for them */

    /* See struct trace. */
    unsigned workers;
    bool trusts_slots;
    uint64_t address_mask;
};

/* The first is for a flip that knows its kind, and has condemned its blocks. */
struct flip_plan fg_plan_flip(const struct flip_record *flip);
struct flip_plan fg_plan_cycle(void);

/* Sets the next budgets, and gives back the memory that they will not need. */
void fg_plan_after(const struct flip_record *flip);

/* Goes on with that, a little at a time, after an incremental cycle. */
void fg_trim_a_little(void);

#endif
