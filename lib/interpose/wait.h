/* The description of a call that may block. */
#ifndef FG_INTERPOSE_WAIT_H
#define FG_INTERPOSE_WAIT_H

#include "base/base.h"
#include "os/signal.h"

#include <time.h>

enum timeout_form {
    NO_TIMEOUT, /* or an absolute one */
    IN_MILLISECONDS,
    IN_MICROSECONDS,
    TIMESPEC,
    TIMESPEC_AND_REMAINDER, /* the next argument gets the time not slept */
    UPDATED_TIMESPEC,       /* the call leaves in it the time not spent */
    UPDATED_TIMEVAL,
    SOCKET_RECEIVE, /* these three are options of the socket */
    SOCKET_SEND,
    SOCKET_CONNECT
};

/* What a call moves.  Its argument is followed by the count, if there is one.
 */
enum payload {
    NO_PAYLOAD,
    BYTES,
    FILE_BYTES, /* only the count changes */
    IOVECS,
    MESSAGE,
    MESSAGES
};

/* The positions are those of arguments, from 0. */
struct wait_kind {
    enum timeout_form timeout : 8;
    unsigned timeout_at : 4;
    enum payload payload : 8;
    unsigned payload_at : 4;
    unsigned flags_at : 4; /* of the MSG_ flags; 0 if there are none */
};

enum result_form { GIVES_LONG, GIVES_INT, GIVES_ERROR_NUMBER };

/* Both processors pass every argument of these calls in a register of its own,
 * so one type of function can stand for them all. */
enum { WAIT_ARGUMENTS = 6 };
typedef long wait_fn(long, long, long, long, long, long, long number);

struct wait {
    /* The wrapper's part. */
    wait_fn *call;
    long arguments[WAIT_ARGUMENTS];
    long number; /* of the system call, for a function that needs it */
    struct wait_kind kind;
    enum result_form result;
    int file;

    struct interruptions seen; /* before the last attempt */
    bool was_stopped;          /* during it, and not signalled otherwise */
    bool is_overdue;
    clockid_t clock;
    uint64_t start;
    uint64_t duration;
    struct timespec left;
};

#endif
