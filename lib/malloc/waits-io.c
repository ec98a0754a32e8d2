/* Reading and writing.  The kernel restarts these calls, but for two cases:
 * a socket with a timeout fails with EINTR, and a call that has moved some of
 * its bytes returns their count, where it would have blocked for the rest. */
#include "malloc/waits.h"

#include <errno.h>

enum { NS_PER_US = 1000 };

ssize_t __read_chk(int file, void *buffer, size_t size, size_t room);
ssize_t __recv_chk(int file, void *buffer, size_t size, size_t room, int flags);
ssize_t __recvfrom_chk(int file, void *buffer, size_t size, size_t room,
                       int flags, __SOCKADDR_ARG from, socklen_t *length);

struct transfer {
    struct wait wait;
    int file;
    short event;      /* POLLIN or POLLOUT */
    bool interrupted; /* a stop may have made the count short */
};

static struct transfer begin_transfer(int file, short event)
{
    return (struct transfer){fg_begin_timed_wait(CLOCK_MONOTONIC), file, event,
                             false};
}

static int socket_option(int file, int name)
{
    int value = -1;
    socklen_t size = sizeof value;
    getsockopt(file, SOL_SOCKET, name, &value, &size);
    return value;
}

/* Called again, the original would start its timeout afresh and never reach
 * it.  So what is left is spent here, and ends in the same EAGAIN. */
static bool ready_in_time(struct transfer *transfer)
{
    int name = transfer->event == POLLIN ? SO_RCVTIMEO : SO_SNDTIMEO;
    struct timeval limit = {0, 0};
    socklen_t size = sizeof limit;
    getsockopt(transfer->file, SOL_SOCKET, name, &limit, &size);
    errno = transfer->wait.errno_before;
    if (limit.tv_sec == 0 && limit.tv_usec == 0)
        return true;

    struct timespec whole = {limit.tv_sec, limit.tv_usec * NS_PER_US};
    struct timespec left = *fg_time_left(&transfer->wait, &whole);
    struct pollfd file = {transfer->file, transfer->event, 0};
    bool expired = left.tv_sec == 0 && left.tv_nsec == 0;
    int ready = expired ? 0 : ppoll(&file, 1, &left, NULL);
    if (ready == 0)
        errno = EAGAIN;
    return ready > 0;
}

static bool must_repeat(struct transfer *transfer, ssize_t result)
{
    bool stopped = fg_ended_by_stop(&transfer->wait, result);
    transfer->interrupted = stopped && result > 0;
    return stopped && result == -1 && ready_in_time(transfer);
}

/* Evaluates `call` until it moves something or fails by itself. */
#define TRANSFER(transfer, call)                                               \
    __extension__({                                                            \
        __typeof__(call) moved;                                                \
        do                                                                     \
            moved = (call);                                                    \
        while (must_repeat(transfer, moved));                                  \
        moved;                                                                 \
    })

typedef ssize_t move_fn(int file, void *bytes, size_t size, int flags);

static ssize_t by_write(int file, void *bytes, size_t size, int flags)
{
    (void)flags;
    return ORIGINAL(write)(file, bytes, size);
}

static ssize_t by_send(int file, void *bytes, size_t size, int flags)
{
    return ORIGINAL(send)(file, bytes, size, flags & ~MSG_FASTOPEN);
}

static ssize_t by_recv(int file, void *bytes, size_t size, int flags)
{
    return ORIGINAL(recv)(file, bytes, size, flags);
}

/* Moves the rest of `parts`, if a stop left any after `done` bytes.  Gives the
 * total, which hides a later error, as the kernel's does. */
static ssize_t finish(struct transfer *transfer, ssize_t done,
                      const struct iovec *parts, size_t count, move_fn *move,
                      int flags)
{
    size_t offset = (size_t)done;
    while (transfer->interrupted && count > 0) {
        if (offset >= parts->iov_len) {
            offset -= parts++->iov_len;
            count--;
            continue;
        }
        size_t size = parts->iov_len - offset;
        char *bytes = (char *)parts->iov_base + offset;
        ssize_t more =
            TRANSFER(transfer, move(transfer->file, bytes, size, flags));
        if (more <= 0)
            break;
        done += more;
        offset += (size_t)more;
        transfer->interrupted |= (size_t)more == size;
    }
    return done;
}

static ssize_t finish_buffer(struct transfer *transfer, ssize_t done,
                             const void *buffer, size_t size, move_fn *move,
                             int flags)
{
    struct iovec whole = {(void *)buffer, size};
    return finish(transfer, done, &whole, 1, move, flags);
}

/* Any other receive may return less than was asked, stop or no stop. */
static bool owes_more(const struct transfer *transfer, int flags)
{
    return transfer->interrupted &&
           (flags & (MSG_WAITALL | MSG_PEEK)) == MSG_WAITALL &&
           socket_option(transfer->file, SO_TYPE) == SOCK_STREAM;
}

FG_EXPORT ssize_t read(int file, void *buffer, size_t size)
{
    struct transfer in = begin_transfer(file, POLLIN);
    return TRANSFER(&in, ORIGINAL(read)(file, buffer, size));
}

FG_EXPORT ssize_t readv(int file, const struct iovec *parts, int count)
{
    struct transfer in = begin_transfer(file, POLLIN);
    return TRANSFER(&in, ORIGINAL(readv)(file, parts, count));
}

FG_EXPORT ssize_t recv(int file, void *buffer, size_t size, int flags)
{
    struct transfer in = begin_transfer(file, POLLIN);
    ssize_t done = TRANSFER(&in, ORIGINAL(recv)(file, buffer, size, flags));
    if (!owes_more(&in, flags))
        return done;
    return finish_buffer(&in, done, buffer, size, by_recv, flags);
}

FG_EXPORT ssize_t recvfrom(int file, void *buffer, size_t size, int flags,
                           __SOCKADDR_ARG from, socklen_t *length)
{
    struct transfer in = begin_transfer(file, POLLIN);
    ssize_t done = TRANSFER(
        &in, ORIGINAL(recvfrom)(file, buffer, size, flags, from, length));
    if (!owes_more(&in, flags))
        return done;
    return finish_buffer(&in, done, buffer, size, by_recv, flags);
}

/* Control data ends a receive too, and more of it would be lost to recv. */
FG_EXPORT ssize_t recvmsg(int file, struct msghdr *message, int flags)
{
    struct transfer in = begin_transfer(file, POLLIN);
    bool takes_control = message != NULL && message->msg_controllen > 0;
    ssize_t done = TRANSFER(&in, ORIGINAL(recvmsg)(file, message, flags));
    if (message == NULL || takes_control || !owes_more(&in, flags))
        return done;
    return finish(&in, done, message->msg_iov, message->msg_iovlen, by_recv,
                  flags);
}

FG_EXPORT int recvmmsg(int file, struct mmsghdr *messages, unsigned count,
                       int flags, struct timespec *timeout)
{
    struct transfer in = begin_transfer(file, POLLIN);
    return TRANSFER(&in,
                    ORIGINAL(recvmmsg)(file, messages, count, flags, timeout));
}

FG_EXPORT ssize_t __read_chk(int file, void *buffer, size_t size, size_t room)
{
    if (size > room)
        __chk_fail();
    return read(file, buffer, size);
}

FG_EXPORT ssize_t __recv_chk(int file, void *buffer, size_t size, size_t room,
                             int flags)
{
    if (size > room)
        __chk_fail();
    return recv(file, buffer, size, flags);
}

FG_EXPORT ssize_t __recvfrom_chk(int file, void *buffer, size_t size,
                                 size_t room, int flags, __SOCKADDR_ARG from,
                                 socklen_t *length)
{
    if (size > room)
        __chk_fail();
    return recvfrom(file, buffer, size, flags, from, length);
}

FG_EXPORT ssize_t write(int file, const void *buffer, size_t size)
{
    struct transfer out = begin_transfer(file, POLLOUT);
    ssize_t done = TRANSFER(&out, ORIGINAL(write)(file, buffer, size));
    return finish_buffer(&out, done, buffer, size, by_write, 0);
}

FG_EXPORT ssize_t writev(int file, const struct iovec *parts, int count)
{
    struct transfer out = begin_transfer(file, POLLOUT);
    ssize_t done = TRANSFER(&out, ORIGINAL(writev)(file, parts, count));
    return finish(&out, done, parts, (size_t)count, by_write, 0);
}

FG_EXPORT ssize_t send(int file, const void *buffer, size_t size, int flags)
{
    struct transfer out = begin_transfer(file, POLLOUT);
    ssize_t done = TRANSFER(&out, ORIGINAL(send)(file, buffer, size, flags));
    return finish_buffer(&out, done, buffer, size, by_send, flags);
}

FG_EXPORT ssize_t sendto(int file, const void *buffer, size_t size, int flags,
                         __CONST_SOCKADDR_ARG to, socklen_t length)
{
    struct transfer out = begin_transfer(file, POLLOUT);
    ssize_t done =
        TRANSFER(&out, ORIGINAL(sendto)(file, buffer, size, flags, to, length));
    return finish_buffer(&out, done, buffer, size, by_send, flags);
}

/* Control data has gone with the first byte. */
FG_EXPORT ssize_t sendmsg(int file, const struct msghdr *message, int flags)
{
    struct transfer out = begin_transfer(file, POLLOUT);
    ssize_t done = TRANSFER(&out, ORIGINAL(sendmsg)(file, message, flags));
    if (!out.interrupted)
        return done;
    return finish(&out, done, message->msg_iov, message->msg_iovlen, by_send,
                  flags);
}

FG_EXPORT int sendmmsg(int file, struct mmsghdr *messages, unsigned count,
                       int flags)
{
    struct transfer out = begin_transfer(file, POLLOUT);
    return TRANSFER(&out, ORIGINAL(sendmmsg)(file, messages, count, flags));
}

FG_EXPORT int accept(int file, __SOCKADDR_ARG peer, socklen_t *length)
{
    struct transfer in = begin_transfer(file, POLLIN);
    return TRANSFER(&in, ORIGINAL(accept)(file, peer, length));
}

FG_EXPORT int accept4(int file, __SOCKADDR_ARG peer, socklen_t *length,
                      int flags)
{
    struct transfer in = begin_transfer(file, POLLIN);
    return TRANSFER(&in, ORIGINAL(accept4)(file, peer, length, flags));
}

/* Linux lets a second connect wait for the first.  Only a local socket says
 * EAGAIN when the time is up. */
FG_EXPORT int connect(int file, __CONST_SOCKADDR_ARG peer, socklen_t length)
{
    struct transfer out = begin_transfer(file, POLLOUT);
    int status = TRANSFER(&out, ORIGINAL(connect)(file, peer, length));
    if (status == -1 && out.wait.resumed &&
        (errno == EAGAIN || errno == EALREADY) &&
        socket_option(file, SO_DOMAIN) != AF_UNIX)
        errno = EINPROGRESS;
    return status;
}
