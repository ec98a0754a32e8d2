#include "interpose/transfer.h"

#include "interpose/timeout.h"

#include <errno.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

/* The kernel's ERESTARTSYS, and the major number of /dev/zero and its kin. */
enum { RESTART_ERROR = 512, MEMORY_DEVICES = 1 };

static int flags_of(const struct wait *wait)
{
    unsigned at = wait->kind.flags_at;
    return at != 0 ? (int)wait->arguments[at] : 0;
}

/* Any other receive may return less than was asked, stop or no stop. */
static bool waits_for_all(const struct wait *wait)
{
    struct stat status;
    if (wait->kind.timeout != SOCKET_RECEIVE)
        return true;
    if ((flags_of(wait) & (MSG_WAITALL | MSG_PEEK)) == MSG_WAITALL)
        return fg_socket_option(wait->file, SO_TYPE) == SOCK_STREAM;
    return fstat(wait->file, &status) == 0 && S_ISCHR(status.st_mode) &&
           major(status.st_rdev) == MEMORY_DEVICES;
}

static bool advance_bytes(const struct wait *wait, long *payload, size_t moved)
{
    if (wait->kind.payload == BYTES)
        payload[0] += (long)moved;
    payload[1] -= (long)moved;
    return wait->was_stopped && payload[1] != 0;
}

/* It also goes on to the next part after one that no stop has cut short. */
static bool advance_parts(const struct wait *wait, struct transfer *transfer,
                          size_t moved)
{
    if (!wait->was_stopped && moved != transfer->part.iov_len)
        return false;
    transfer->offset += moved;
    for (; transfer->count > 0; transfer->parts++, transfer->count--) {
        const struct iovec *first = transfer->parts;
        if (transfer->offset < first->iov_len) {
            transfer->part =
                (struct iovec){(char *)first->iov_base + transfer->offset,
                               first->iov_len - transfer->offset};
            return true;
        }
        transfer->offset -= first->iov_len;
    }
    return false;
}

static bool advance_iovecs(const struct wait *wait, long *payload,
                           struct transfer *transfer, size_t moved)
{
    if (transfer->parts == NULL) {
        transfer->parts = (const struct iovec *)payload[0];
        transfer->count = (unsigned)payload[1];
        payload[0] = (long)&transfer->part;
        payload[1] = 1;
    }
    return advance_parts(wait, transfer, moved);
}

/* Control data is sent with the first byte.  A receive ends where it comes. */
static bool advance_message(const struct wait *wait, long *payload,
                            struct transfer *transfer, size_t moved)
{
    if (transfer->parts == NULL) {
        const struct msghdr *message = (const struct msghdr *)payload[0];
        if (wait->kind.timeout == SOCKET_RECEIVE &&
            message->msg_control != NULL)
            return false;
        transfer->parts = message->msg_iov;
        transfer->count = message->msg_iovlen;
        transfer->message =
            (struct msghdr){.msg_iov = &transfer->part, .msg_iovlen = 1};
        payload[0] = (long)&transfer->message;
    }
    return advance_parts(wait, transfer, moved);
}

static bool is_sent_whole(const struct mmsghdr *message)
{
    size_t size = 0;
    for (size_t i = 0; i < message->msg_hdr.msg_iovlen; i++)
        size += message->msg_hdr.msg_iov[i].iov_len;
    return message->msg_len == size;
}

/* recvmmsg keeps the error that ended it in the socket, to fail the next call.
 * Asking for the error clears it. */
static bool took_interruption(const struct wait *wait)
{
    if ((flags_of(wait) & (MSG_WAITFORONE | MSG_DONTWAIT)) != 0)
        return false;
    int error = fg_socket_option(wait->file, SO_ERROR);
    return error == EINTR || error == RESTART_ERROR;
}

static bool advance_messages(const struct wait *wait, long *payload,
                             size_t moved)
{
    const struct mmsghdr *rest = (const struct mmsghdr *)payload[0] + moved;
    payload[0] = (long)rest;
    payload[1] = (unsigned)payload[1] - (long)moved;
    if (!wait->was_stopped || payload[1] == 0)
        return false;
    return wait->kind.timeout == SOCKET_RECEIVE ? took_interruption(wait)
                                                : is_sent_whole(rest - 1);
}

bool fg_advance_transfer(struct wait *wait, struct transfer *transfer,
                         size_t moved)
{
    long *payload = &wait->arguments[wait->kind.payload_at];
    if (wait->kind.flags_at != 0)
        wait->arguments[wait->kind.flags_at] &= ~(long)MSG_FASTOPEN;
    switch (wait->kind.payload) {
    case NO_PAYLOAD:
        break;
    case BYTES:
    case FILE_BYTES:
        return advance_bytes(wait, payload, moved) && waits_for_all(wait);
    case IOVECS:
        return advance_iovecs(wait, payload, transfer, moved) &&
               waits_for_all(wait);
    case MESSAGE:
        return advance_message(wait, payload, transfer, moved) &&
               waits_for_all(wait);
    case MESSAGES:
        return advance_messages(wait, payload, moved);
    }
    return false;
}
