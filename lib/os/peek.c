/* The kernel does the reading, so that a truncated file, a guard page or a
 * protection key gives an error and not a signal. */
#include "os/maps.h"

#include "os/cpu.h"
#include "os/descriptors.h"
#include "os/file.h"
#include "os/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define MEMORY_FILE "/proc/thread-self/mem"

/* MADV_POPULATE_READ, of Linux 5.14, which older headers lack. */
enum { POPULATE_READ = 22 };

enum { UNOPENED = -2, COPY_WORDS = 4096 };

/* What lasts until fg_close_peephole. */
static FG_UNSCANNED struct {
    int file;
    int error;              /* why the file did not open */
    struct mapping mapping; /* the last that was looked up */
} peephole = {.file = UNOPENED};

static bool world_is_still;

void fg_note_stillness(bool is_still)
{
    world_is_still = is_still;
}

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

static long read_file(int file, void *copy, char *start, size_t size)
{
    long count = syscall(SYS_pread64, file, copy, size, start);
    return count < 0 && errno == EIO ? 0 : count;
}

struct reading {
    void *copy;
    char *start;
    size_t size;
    long count;
};

static bool open_and_read(void *context)
{
    struct reading *reading = context;
    int file = fg_open(MEMORY_FILE, O_RDONLY);
    if (file >= 0)
        reading->count =
            read_file(file, reading->copy, reading->start, reading->size);
    fg_close(file);
    return file >= 0;
}

static bool is_readable(const void *address)
{
    return madvise(align_down(address, fg_system_page()), 1, POPULATE_READ) ==
           0;
}

/* For when process_vm_readv is refused.  The kernel vouches for a page, which
 * is then read without memcpy, since a sanitizer would check that. */
static long read_unaided(void *copy, char *start, size_t size)
{
    long count = read_accessible(copy, start, size);
    if (count >= 0)
        return count;
    if (!is_readable(start))
        return is_readable(copy) ? 0 : -1;
    size =
        min_size(size, (size_t)(align_up(start + 1, fg_system_page()) - start));
    for (size_t i = 0; i < size / WORD; i++)
        ((any_word *)copy)[i] = ((volatile any_word *)start)[i];
    return (long)size;
}

static bool remember_if_around(const struct mapping *mapping, void *address)
{
    if (range_holds(mapping->range, address))
        peephole.mapping = *mapping;
    return true;
}

static long protect(char *start, size_t size, int protection)
{
    char *page = align_down(start, fg_system_page());
    return fg_system_call((long)page, start + size - page, protection, 0, 0, 0,
                          SYS_mprotect);
}

/* A process that is not dumpable may not open its own memory.  But it may make
 * a page readable for a moment, while no other thread runs to notice. */
static long read_unprotecting(void *copy, char *start, size_t size)
{
    const struct mapping *mapping = &peephole.mapping;
    long count = read_unaided(copy, start, size);
    if (count != 0)
        return count;
    if (!range_holds(mapping->range, start) &&
        !fg_each_mapping(remember_if_around, start))
        return -1;
    if (!range_holds(mapping->range, start) || mapping->readable)
        return 0;
    int protection = (mapping->writable ? PROT_WRITE : 0) |
                     (mapping->executable ? PROT_EXEC : 0);
    size = min_size(size, (size_t)(mapping->range.end - start));
    long status = protect(start, size, protection | PROT_READ);
    if (status != 0)
        return status == -ENOMEM ? -1 : 0;
    count = read_unaided(copy, start, size);
    protect(start, size, protection);
    return count;
}

static long read_somehow(void *copy, char *start, size_t size)
{
    long count = read_accessible(copy, start, size);
    if (count > 0)
        return count;
    if (peephole.file == UNOPENED) {
        peephole.file = fg_open(MEMORY_FILE, O_RDONLY);
        peephole.error = errno;
    }
    if (peephole.file >= 0)
        return read_file(peephole.file, copy, start, size);
    struct reading reading = {copy, start, size, -1};
    if (peephole.error == EMFILE &&
        fg_with_descriptors(open_and_read, &reading))
        return reading.count;
    if (peephole.error != EACCES && errno != EACCES)
        return -1;
    return world_is_still ? read_unprotecting(copy, start, size) : count;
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
    fg_close(peephole.file);
    peephole.file = UNOPENED;
    peephole.mapping.range = (struct range){NULL, NULL};
}
