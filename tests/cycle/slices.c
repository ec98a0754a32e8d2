#include "slices.h"

#include "support/process.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { USER_MODE_ONLY = 1, WP_ASYNC = 1 << 15 };

static int log_fd;

static bool kernel_tracks_writes(void)
{
    int fd = (int)syscall(SYS_userfaultfd, O_CLOEXEC | USER_MODE_ONLY);
    struct uffdio_api api = {.api = UFFD_API, .features = WP_ASYNC};
    bool tracks = fd >= 0 && ioctl(fd, UFFDIO_API, &api) == 0;
    close(fd);
    return tracks;
}

/* The library's lines go to a file, and the test's own where they went. */
void start_slicing(void)
{
    if (!mode_is_generational() && !kernel_tracks_writes())
        cr_skip_test("the kernel does not track writes here");
    start_in_mode();
    stderr = fdopen(dup(STDERR_FILENO), "w");
    log_fd = memfd_create("log", 0);
    REQUIRE(setvbuf(stderr, NULL, _IONBF, 0) == 0);
    REQUIRE(dup2(log_fd, STDERR_FILENO) == STDERR_FILENO);
    REQUIRE(gc_set_option(GC_OPT_LOG, 1) == 0);
    REQUIRE(gc_set_option(GC_OPT_MAX_PAUSE, 1) == 0);
}

size_t count_in_log(const char *text)
{
    struct stat status;
    REQUIRE(fstat(log_fd, &status) == 0);
    char *log = calloc((size_t)status.st_size + 1, 1);
    REQUIRE(pread(log_fd, log, (size_t)status.st_size, 0) == status.st_size);
    size_t count = occurrences(log, text);
    free(log);
    return count;
}

uint64_t major_flips(void)
{
    for (;;) {
        uint64_t all = gc_get_stat(GC_STAT_FLIPS);
        uint64_t minor = gc_get_stat(GC_STAT_MINOR_FLIPS);
        if (gc_get_stat(GC_STAT_FLIPS) == all)
            return all - minor;
    }
}

/* Stress begins a cycle, and takes it on, without the usual megabytes. */
void allocate_through_cycles(unsigned count)
{
    size_t stress = gc_get_option(GC_OPT_STRESS);
    REQUIRE(gc_set_option(GC_OPT_STRESS, stress != 0 ? stress : 50) == 0);
    for (uint64_t end = major_flips() + count; major_flips() < end;)
        make_garbage(KB);
    REQUIRE(gc_set_option(GC_OPT_STRESS, stress) == 0);
}

void require_only_cycles(void)
{
    REQUIRE(major_flips() != 0);
    REQUIRE(count_in_log("(incremental)") == major_flips());
}
