/* The kernel does the reading, so that a truncated file, a guard page or a
 * protection key gives an error and not a signal. */
#include "os/maps.h"

#include "os/file.h"
#include "os/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

enum { UNOPENED = -2, COPY_WORDS = 4096 };
static int peephole = UNOPENED;
static bool is_forbidden;

/* Each gives the bytes that it read, 0 if the first page has none to give, or
 * -1 if it could not tell. */
static long read_accessible(void *copy, char *start, size_t size)
{
    struct iovec to = {copy, size};
    struct iovec from = {start, size};

    /* The kernel reads whole words, and an int sets only half of one. */
    long count =
        syscall(SYS_process_vm_readv, gettid(), &to, 1UL, &from, 1UL, 0UL);
    return count < 0 && errno == EFAULT ? 0 : count;
}

static long read_protected(void *copy, char *start, size_t size)
{
    if (peephole == UNOPENED) {
        peephole = fg_open("/proc/thread-self/mem", O_RDONLY);
        is_forbidden = peephole < 0 && errno == EACCES;
    }
    if (peephole < 0)
        return -1;
    long count = syscall(SYS_pread64, peephole, copy, size, start);
    return count < 0 && errno == EIO ? 0 : count;
}

static long read_somehow(void *copy, char *start, size_t size)
{
    long accessible = read_accessible(copy, start, size);
    if (accessible > 0)
        return accessible;
    long count = read_protected(copy, start, size);

    /* A process that changed its user may not open its own memory.  It has to
     * do without its protected pages, or it would never collect. */
    return is_forbidden ? accessible : count;
}

bool fg_peek(struct range range, peek_fn *take, void *context)
{
    any_word copy[COPY_WORDS];
    char *end = align_down(range.end, WORD);
    for (char *at = align_up(range.start, WORD); at < end;) {
        long count =
            read_somehow(copy, at, min_size(sizeof copy, (size_t)(end - at)));
        if (count < 0)
            return false;
        take(copy, (size_t)count / WORD, at, context);
        at = count > 0 ? at + count : align_up(at + 1, fg_system_page());
    }
    return true;
}

void fg_close_peephole(void)
{
    fg_close(peephole);
    peephole = UNOPENED;
}
