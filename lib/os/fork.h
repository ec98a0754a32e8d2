/* Keeping locks in order across fork. */
#ifndef FG_OS_FORK_H
#define FG_OS_FORK_H

void fg_on_fork(void (*before)(void), void (*in_parent)(void),
                void (*in_child)(void));

/* The lock on stdio's list of streams, which fork takes after our handler.  Its
 * holder may be waiting for a thread in malloc, so it has to be taken first. */
void fg_lock_streams(void);
void fg_unlock_streams(void);
void fg_reset_streams_lock(void);

/* A lock around popen's, which is libc's own.  The three above include it. */
void fg_lock_spawning(void);
void fg_unlock_spawning(void);

#endif
