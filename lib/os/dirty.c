#include "os/dirty.h"

#include "os/file.h"
#include "os/memory.h"
#include "os/pagemap-scan.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Older headers lack these too.  The first needs no privilege. */
enum { USER_MODE_ONLY = 1, WP_UNPOPULATED = 1 << 13, WP_ASYNC = 1 << 15 };

/* Above the descriptors that programs expect to be given next. */
enum { OUT_OF_THE_WAY = 200 };

static int move_away(int fd, ino_t *inode)
{
    struct stat status = {.st_ino = 0};
    int moved = fd >= 0 ? fcntl(fd, F_DUPFD_CLOEXEC, OUT_OF_THE_WAY) : -1;
    if (moved >= 0) {
        fg_close(fd);
        fd = moved;
    }
    fstat(fd, &status);
    *inode = status.st_ino;
    return fd;
}

static bool is_still_open(int fd, ino_t inode)
{
    struct stat status;
    return fstat(fd, &status) == 0 && status.st_ino == inode;
}

const char *fg_open_tracker(struct dirty_tracker *tracker)
{
    struct uffdio_api api = {.api = UFFD_API,
                             .features = WP_UNPOPULATED | WP_ASYNC};
    const char *failure = NULL;
    tracker->process = getpid();
    tracker->faults =
        move_away((int)syscall(SYS_userfaultfd, O_CLOEXEC | USER_MODE_ONLY),
                  &tracker->inodes[0]);
    tracker->pagemap = move_away(fg_open("/proc/thread-self/pagemap", O_RDONLY),
                                 &tracker->inodes[1]);
    if (tracker->faults < 0)
        failure = "the system refuses userfaultfd";
    else if (syscall(SYS_ioctl, tracker->faults, UFFDIO_API, &api) != 0)
        failure = "the kernel is older than Linux 6.7, or cannot track writes";
    else if (tracker->pagemap < 0)
        failure = "the pagemap in /proc cannot be opened";
    if (failure != NULL)
        fg_close_tracker(tracker);
    return failure;
}

void fg_close_tracker(struct dirty_tracker *tracker)
{
    if (is_still_open(tracker->faults, tracker->inodes[0]))
        fg_close(tracker->faults);
    if (is_still_open(tracker->pagemap, tracker->inodes[1]))
        fg_close(tracker->pagemap);
    tracker->faults = tracker->pagemap = -1;
}

static bool works(const struct dirty_tracker *tracker)
{
    return tracker->process == getpid() &&
           is_still_open(tracker->faults, tracker->inodes[0]) &&
           is_still_open(tracker->pagemap, tracker->inodes[1]);
}

bool fg_track_pages(const struct dirty_tracker *tracker, struct range range)
{
    struct uffdio_register request = {
        .range = {(uintptr_t)range.start, range_size(range)},
        .mode = UFFDIO_REGISTER_MODE_WP};
    return works(tracker) &&
           syscall(SYS_ioctl, tracker->faults, UFFDIO_REGISTER, &request) == 0;
}

void fg_untrack_pages(const struct dirty_tracker *tracker, struct range range)
{
    struct uffdio_range request = {(uintptr_t)range.start, range_size(range)};
    if (works(tracker))
        syscall(SYS_ioctl, tracker->faults, UFFDIO_UNREGISTER, &request);
}

char *fg_take_dirty_pages(const struct dirty_tracker *tracker,
                          struct range range, size_t most,
                          void (*take)(struct range part, void *context),
                          void *context)
{
    struct scanned_part parts[256];
    struct scan_request request = {.size = sizeof request,
                                   .flags = PROTECT_MATCHES | REQUIRE_TRACKING,
                                   .start = (uintptr_t)range.start,
                                   .end = (uintptr_t)range.end,
                                   .parts = (uintptr_t)parts,
                                   .part_count = COUNT_OF(parts),
                                   .max_pages = most / fg_system_page(),
                                   .all_of = WRITTEN,
                                   .reported = WRITTEN};
    long count = syscall(SYS_ioctl, tracker->pagemap, SCAN_PAGES, &request);
    for (long i = 0; i < count; i++)
        take((struct range){(char *)parts[i].start, (char *)parts[i].end},
             context);
    return count >= 0 && request.walk_end > request.start
               ? (char *)request.walk_end
               : NULL;
}
