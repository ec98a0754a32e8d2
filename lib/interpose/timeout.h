/* The time that a wait has left. */
#ifndef FG_INTERPOSE_TIMEOUT_H
#define FG_INTERPOSE_TIMEOUT_H

#include "interpose/wait.h"

void fg_start_timeout(struct wait *wait);

/* Readies the arguments for another attempt, and gives 0.  If there is not to
 * be one, it gives the wait's result: minus an error number. */
long fg_shorten_timeout(struct wait *wait);

/* An integer option of a socket, or -1. */
int fg_socket_option(int file, int name);

#endif
