/* The debugging modes, which attach to the flip through its hooks. */
#ifndef FG_DEBUG_MODES_H
#define FG_DEBUG_MODES_H

/* Attaches them, once.  Each looks at the settings when it is called. */
void fg_attach_debugging(void);

#endif
