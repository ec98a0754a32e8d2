/* A stopped thread's registers. */
#ifndef FG_ROOTS_REGISTERS_H
#define FG_ROOTS_REGISTERS_H

#include "roots/scan.h"

/* Takes the pointers that they hold at odd offsets, or in two parts. */
void fg_scan_split_pointers(struct root_scan *scan, struct range registers);

#endif
