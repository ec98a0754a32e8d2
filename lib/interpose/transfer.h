/* The data that a wait has left to move. */
#ifndef FG_INTERPOSE_TRANSFER_H
#define FG_INTERPOSE_TRANSFER_H

#include "interpose/wait.h"

#include <sys/socket.h>

/* The program's description of its data is left as it was, so the call gets one
 * part at a time through this.  It starts zeroed. */
struct transfer {
    const struct iovec *parts; /* those not yet finished */
    size_t count;
    size_t offset; /* into the first */
    struct iovec part;
    struct msghdr message;
};

/* Has the arguments describe what is left after an attempt that moved so much.
 * False if nothing is, or if the call would not have waited for it. */
bool fg_advance_transfer(struct wait *wait, struct transfer *transfer,
                         size_t moved);

#endif
