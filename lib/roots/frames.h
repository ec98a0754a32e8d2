/* The shadow stacks that GC_ROOT keeps. */
#ifndef FG_ROOTS_FRAMES_H
#define FG_ROOTS_FRAMES_H

#include "roots/scan.h"

/* Whether the frames of the calling thread and of suspended coroutines all
 * belong to blocks that are still running.  Under FLIPGC_VERIFY it ends the
 * program if not. */
bool fg_check_frames(struct root_scan *scan);
void fg_visit_frames(gc_visitor *visitor);

/* Takes the roots that lie outside a thread's live stack as ambiguous words.
 * False if the frames cannot be trusted to name them all. */
bool fg_scan_frames(struct root_scan *scan, const gc_frame *frames,
                    struct range live);

#endif
