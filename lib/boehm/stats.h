#ifndef FG_BOEHM_STATS_H
#define FG_BOEHM_STATS_H

/* Starts the counts that are "since the last collection".  It needs the lock.
 */
void fg_restart_statistics(void);

#endif
