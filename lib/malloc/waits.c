/* What the wrappers share: the originals, and the clock of a wait. */
#include "malloc/waits.h"

#include "world/world.h"

#include <dlfcn.h>
#include <errno.h>
#include <sys/single_threaded.h>

enum { MS_PER_SECOND = 1000, NS_PER_MS = 1000000, NS_PER_SECOND = 1000000000 };

static struct originals originals;
static bool originals_found;

/* Nothing follows this library if it was loaded after libc. */
static void *find_original(const char *name)
{
    void *next = dlsym(RTLD_NEXT, name);
    return next != NULL ? next : dlsym(RTLD_DEFAULT, name);
}

/* dlsym takes the loader's lock, which neither a signal handler nor a flip may
 * do.  So all are found at once, and early.  Threads that race agree. */
__attribute__((constructor)) static void find_originals(void)
{
    if (__atomic_load_n(&originals_found, __ATOMIC_ACQUIRE))
        return;
#define FIND_ORIGINAL(name) originals.name = find_original(#name);
    ORIGINALS(FIND_ORIGINAL)
    __atomic_store_n(&originals_found, true, __ATOMIC_RELEASE);
}

const struct originals *fg_originals(void)
{
    find_originals();
    return &originals;
}

struct wait fg_begin_wait(void)
{
    fg_cut_short_by_stop = false;
    return (struct wait){.errno_before = errno};
}

struct wait fg_begin_timed_wait(clockid_t clock)
{
    struct wait wait = fg_begin_wait();
    wait.clock = clock;
    if (!__libc_single_threaded) /* or else nothing can stop it */
        clock_gettime(clock, &wait.start);
    return wait;
}

bool fg_ended_by_stop(struct wait *wait, long result)
{
    bool stopped = fg_cut_short_by_stop;
    fg_cut_short_by_stop = false;
    if (!stopped || (result == -1 && errno != EINTR))
        return false;
    errno = wait->errno_before;
    wait->resumed = true;
    return true;
}

/* later - earlier, but no less than zero. */
static struct timespec difference(struct timespec later,
                                  struct timespec earlier)
{
    struct timespec gap = {later.tv_sec - earlier.tv_sec,
                           later.tv_nsec - earlier.tv_nsec};
    if (gap.tv_nsec < 0)
        gap = (struct timespec){gap.tv_sec - 1, gap.tv_nsec + NS_PER_SECOND};
    return gap.tv_sec < 0 ? (struct timespec){0, 0} : gap;
}

/* By the clock, not by the kernel's remainder, which leaves out the pause. */
const struct timespec *fg_time_left(struct wait *wait,
                                    const struct timespec *timeout)
{
    if (!wait->resumed || timeout == NULL)
        return timeout;
    struct timespec now = wait->start;
    clock_gettime(wait->clock, &now);
    wait->left = difference(*timeout, difference(now, wait->start));
    return &wait->left;
}

int fg_milliseconds_left(struct wait *wait, int timeout)
{
    if (!wait->resumed || timeout <= 0)
        return timeout;
    struct timespec whole = {timeout / MS_PER_SECOND,
                             (long)(timeout % MS_PER_SECOND) * NS_PER_MS};
    struct timespec left = *fg_time_left(wait, &whole);
    return (int)(left.tv_sec * MS_PER_SECOND +
                 (left.tv_nsec + NS_PER_MS - 1) / NS_PER_MS);
}
