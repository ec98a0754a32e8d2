/* stdio reads and writes from within libc, where no wrapper sees it.  But it
 * does so through a table of operations, which can be changed. */
#include "interpose/outlast.h"
#include "os/libc.h"

#include <errno.h>
#include <stdio.h>

/* glibc exports these, but has no header for them. */
FG_EXPORT ssize_t _IO_file_read(FILE *stream, void *buffer, ssize_t size);
FG_EXPORT ssize_t _IO_file_write(FILE *stream, const void *buffer,
                                 ssize_t size);

/* Unlike write, it reports a failure by a short count and the stream's flag.
 * This puts a failure with no progress in write's way, and keeps the cause. */
static long write_once(long stream, long buffer, long size, long error,
                       long fifth, long sixth, long number)
{
    (void)fifth, (void)sixth, (void)number;
    FILE *file = (FILE *)stream;
    int had_failed = file->_flags & _IO_ERR_SEEN;
    ssize_t written = _IO_file_write(file, (const void *)buffer, size);
    file->_flags = (file->_flags & ~_IO_ERR_SEEN) | had_failed;
    *(int *)error = errno;
    return written == 0 && size != 0 ? -1 : written;
}

static struct wait stream_wait(FILE *stream, const void *buffer, ssize_t size,
                               enum timeout_form direction)
{
    return (struct wait){
        .arguments = {(long)stream, (long)buffer, size},
        .kind = {.timeout = direction, .payload = BYTES, .payload_at = 1},
        .file = stream->_fileno,
        .clock = CLOCK_MONOTONIC};
}

static ssize_t read_stream(FILE *stream, void *buffer, ssize_t size)
{
    struct wait wait = stream_wait(stream, buffer, size, SOCKET_RECEIVE);
    wait.call = (wait_fn *)(void *)_IO_file_read;
    return fg_outlast_stops(&wait);
}

static ssize_t write_stream(FILE *stream, const void *buffer, ssize_t size)
{
    int error = 0;
    struct wait wait = stream_wait(stream, buffer, size, SOCKET_SEND);
    wait.call = write_once;
    wait.arguments[3] = (long)&error;
    ssize_t written = fg_outlast_stops(&wait);
    if (written == size)
        return size;
    stream->_flags |= _IO_ERR_SEEN;
    if (written < 0)
        return 0;
    errno = error == EINTR && wait.was_stopped ? EAGAIN : error;
    return written;
}

__attribute__((constructor)) static void wrap_streams(void)
{
    void *const functions[][2] = {{_IO_file_read, read_stream},
                                  {_IO_file_write, write_stream}};
    fg_redirect_streams("_IO_file_jumps", functions, COUNT_OF(functions));
    fg_redirect_streams("_IO_wfile_jumps", functions, COUNT_OF(functions));
}
