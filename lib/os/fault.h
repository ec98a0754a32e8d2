/* A first look at the process's invalid accesses. */
#ifndef FG_OS_FAULT_H
#define FG_OS_FAULT_H

/* If `look` returns, the fault goes to whatever the program had set up.  It has
 * to be repeated, since the program may install a handler at any time. */
void fg_catch_faults(void (*look)(char *address, char *code));

#endif
