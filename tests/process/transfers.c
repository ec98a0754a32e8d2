/* A call that waits to move all of its data does so, however often it stops. */
#include "scenarios.h"

#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/uio.h>

enum { TOTAL = 1 << 20, PIECE = 1 << 15 };
static char sent[TOTAL], received[TOTAL];
static int ends[2];
static _Atomic pid_t sleeper;

static void connect_ends(int type)
{
    const struct timeval ample = {100, 0};
    fill_pattern(sent, TOTAL, 1);
    memset(received, 0, TOTAL);
    REQUIRE(socketpair(AF_UNIX, type, 0, ends) == 0);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &ample, sizeof ample);
    setsockopt(ends[1], SOL_SOCKET, SO_SNDTIMEO, &ample, sizeof ample);
}

static void drain(void *(*write_all)(void *))
{
    connect_ends(SOCK_STREAM);
    pthread_t writer = spawn(write_all, NULL);
    for (ssize_t at = 0, count; at < TOTAL; at += count) {
        flip();
        REQUIRE((count = read(ends[0], received + at, PIECE)) > 0);
    }
    join(writer);
    REQUIRE(has_pattern(received, TOTAL, 1));
}

static void feed(int type, void *(*read_all)(void *))
{
    connect_ends(type);
    pthread_t reader = spawn(read_all, NULL);
    for (size_t at = 0; at < TOTAL; at += PIECE) {
        flip();
        REQUIRE(write(ends[1], sent + at, PIECE) == PIECE);
    }
    join(reader);
    REQUIRE(has_pattern(received, TOTAL, 1));
}

#define PARTS_OF(data)                                                         \
    {                                                                          \
        {(data), 5}, {NULL, 0}, {(data) + 5, TOTAL - 9},                       \
        {                                                                      \
            (data) + TOTAL - 4, 4                                              \
        }                                                                      \
    }

static void *write_vector(void *unused)
{
    const struct iovec parts[] = PARTS_OF(sent);
    REQUIRE(writev(ends[1], parts, COUNT_OF(parts)) == TOTAL);
    return unused;
}

static void *send_message(void *unused)
{
    struct iovec parts[] = PARTS_OF(sent);
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)};
    REQUIRE(sendmsg(ends[1], &message, 0) == TOTAL);
    return unused;
}

static void *receive_message(void *unused)
{
    struct iovec parts[] = PARTS_OF(received);
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)};
    REQUIRE(recvmsg(ends[0], &message, MSG_WAITALL) == TOTAL);
    REQUIRE(message.msg_iov == parts && parts[2].iov_len == TOTAL - 9);
    return unused;
}

void vectors_are_moved_whole(void)
{
    drain(write_vector);
    drain(send_message);
    feed(SOCK_STREAM, receive_message);
}

enum { BATCH = TOTAL / PIECE };
static struct mmsghdr batch[BATCH];

static void describe_batch(char *data)
{
    static struct iovec parts[BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        parts[i] = (struct iovec){data + i * PIECE, PIECE};
        batch[i].msg_hdr =
            (struct msghdr){.msg_iov = &parts[i], .msg_iovlen = 1};
    }
}

/* Nor may it leave an error behind for the next call. */
static void *receive_batch(void *unused)
{
    char byte;
    describe_batch(received);
    REQUIRE(recvmmsg(ends[0], batch, BATCH, 0, NULL) == BATCH);
    REQUIRE(recv(ends[0], &byte, 1, MSG_DONTWAIT) == -1 && errno == EAGAIN);
    return unused;
}

static void *send_batch(void *unused)
{
    describe_batch(sent);
    REQUIRE(sendmmsg(ends[1], batch, BATCH, 0) == BATCH);
    return unused;
}

void batches_of_messages_are_moved_whole(void)
{
    feed(SOCK_DGRAM, receive_batch);
    drain(send_batch);
}

static void *write_stream(void *unused)
{
    FILE *stream = fdopen(ends[1], "w");
    REQUIRE(fwrite(sent, 1, TOTAL, stream) == TOTAL);
    REQUIRE(!ferror(stream) && fclose(stream) == 0);
    return unused;
}

static void *read_stream(void *unused)
{
    FILE *stream = fdopen(ends[0], "r");
    REQUIRE(fread(received, 1, TOTAL, stream) == TOTAL && !ferror(stream));
    return unused;
}

void streams_on_sockets_lose_nothing(void)
{
    drain(write_stream);
    feed(SOCK_STREAM, read_stream);
}

void random_bytes_come_in_full(void)
{
    FILE *device = fopen("/dev/urandom", "r");
    REQUIRE(device != NULL);
    keep_stopping();
    while (gc_get_stat(GC_STAT_FLIPS) < 30) {
        REQUIRE(getrandom(received, TOTAL, 0) == TOTAL);
        REQUIRE(read(fileno(device), received, TOTAL) == TOTAL);
    }
}

static void *read_for_ever(void *unused)
{
    sleeper = gettid();
    REQUIRE(read(ends[0], received, 1) == 1);
    return unused;
}

void a_resumed_wait_can_be_cancelled(void)
{
    connect_ends(SOCK_STREAM);
    pthread_t reader = spawn(read_for_ever, NULL);
    await_sleep(&sleeper);
    flip();
    await_sleep(&sleeper);
    REQUIRE(pthread_cancel(reader) == 0 && join(reader) == PTHREAD_CANCELED);
}
