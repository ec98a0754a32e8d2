/* Which sites leak.  A site that hides its pointers looks the same, so as few
 * are chosen as will keep the heap within bounds. */
#ifndef FG_RECLAIM_VERDICT_H
#define FG_RECLAIM_VERDICT_H

#include "base/base.h"

/* So much has to be unreachable before a program counts as leaking. */
size_t fg_bulk(void);

enum finding {
    NO_CHANGE,
    MORE_LOST, /* by undecided sites, so that verdicts are to be expected */
    LEAK_FOUND
};

/* Judges by what a flip has just counted, with the heap locked.  It asks for
 * less evidence if memory `is_short`.  */
enum finding fg_judge_sites(bool is_short);

/* Names in the log the sites that it has yet to name.  It takes the loader's
 * lock, so the caller must not have the heap's. */
void fg_log_leaking_sites(void);

#endif
