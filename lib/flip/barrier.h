/* The flip's side of GC_SET.
 *
 * Every survivor of a flip is old.  So a flip between a barrier and its store
 * does no harm: the value is in a register, survives, and is old as well. */
#ifndef FG_FLIP_BARRIER_H
#define FG_FLIP_BARRIER_H

#include "space/object.h"

/* For the words of a thread that may be halfway through a change: between a
 * memcpy and its gc_remember, or between a union's tag and its value. */
void fg_allow_for_stores(const any_word *words, size_t count);

/* Drops stores to the young objects of a block that has old ones too. */
void fg_forget_young_slots(const struct block *block);

void fg_visit_remembered(gc_visitor *visitor);

/* After the trace and before the sweep. */
void fg_restart_barrier(void);

#endif
