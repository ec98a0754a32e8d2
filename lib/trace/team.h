/* Tracing on several threads at once. */
#ifndef FG_TRACE_TEAM_H
#define FG_TRACE_TEAM_H

#include "flip/flip.h"

/* Set while other tracers may be at work. */
extern FG_HIDDEN bool fg_has_company;

/* fg_scan, with the help of stopped threads if that may pay.  No tie may be
 * waiting yet. */
void fg_scan_as_team(struct flip *flip);

/* In company, a tracer must hold a condemned block to change anything of it:
 * its descriptor, flags, lines or headers.  It holds one from this call until
 * the next at least.  The call may also take work off its stacks. */
void fg_claim(struct block *block);

/* Gives up blocks and work if others wait for them, as every claim does. */
void fg_attend_to_others(void);

#endif
