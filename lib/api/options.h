#ifndef FG_API_OPTIONS_H
#define FG_API_OPTIONS_H

/* Takes the options from the FLIPGC_ variables, the first time that there is an
 * environment.  It needs the heap's lock. */
void fg_read_environment(void);

#endif
