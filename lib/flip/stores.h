/* The flip's side of GC_SET.
 *
 * Every survivor of a flip is old.  So a flip between a barrier and its store
 * does no harm: the value is in a register, survives, and is old as well. */
#ifndef FG_FLIP_STORES_H
#define FG_FLIP_STORES_H

#include "trace/tracer.h"

/* For the words of a thread that may be halfway through a change: between a
 * memcpy and its gc_remember, or between a union's tag and its value. */
void fg_allow_for_stores(const any_word *words, size_t count,
                         gc_visitor *visitor);
void fg_finish_allowing_for_stores(void);

/* Visits the remembered slots of the objects with one of `bits` in their
 * states, and returns the bytes of the large ones that it visited whole. */
size_t fg_visit_remembered(unsigned bits, gc_visitor *visitor);

/* Updates each thread's note of its newest object, before the sweep. */
void fg_forward_newest(const struct trace *trace);

/* Forgets the stores, at the end of a flip. */
void fg_restart_barrier(void);

#endif
