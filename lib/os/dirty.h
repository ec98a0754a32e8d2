/* Which pages have been written since they were last asked about.  The kernel
 * keeps track, through asynchronous userfaultfd (Linux 6.7): the first write to
 * a page is a fault that it settles by itself. */
#ifndef FG_OS_DIRTY_H
#define FG_OS_DIRTY_H

#include "base/base.h"

#include <sys/types.h>

struct dirty_tracker {
    int faults;
    int pagemap;
    ino_t inodes[2]; /* to know them again, if the program closes descriptors */
    pid_t process;   /* a child of fork inherits them, but not the tracking */
};

/* NULL, or why the kernel does not help. */
const char *fg_open_tracker(struct dirty_tracker *tracker);
void fg_close_tracker(struct dirty_tracker *tracker);

/* A page counts as written from when its tracking begins.  False if the tracker
 * no longer works. */
bool fg_track_pages(const struct dirty_tracker *tracker, struct range range);
void fg_untrack_pages(const struct dirty_tracker *tracker, struct range range);

/* Shows `take` the written parts at the start of a tracked range, up to about
 * `most` bytes of them, and counts them as unwritten again.  Returns how far it
 * looked, or NULL if it failed. */
char *fg_take_dirty_pages(const struct dirty_tracker *tracker,
                          struct range range, size_t most,
                          void (*take)(struct range part, void *context),
                          void *context);

#endif
