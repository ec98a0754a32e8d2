/* When malloc's blocks are watched, labelled and collected.  All of this needs
 * the heap's lock. */
#ifndef FG_RECLAIM_PACE_H
#define FG_RECLAIM_PACE_H

#include "base/base.h"

/* `on_labelling` is called whenever labelling starts or stops. */
void fg_start_reclaiming(void (*on_labelling)(void));

/* After the settings have changed. */
void fg_adjust_pace(void);

/* False in a sandbox, where a flip's system calls might be fatal. */
bool fg_may_flip_for_malloc(void);

/* Whether to flip before the space grows by `size`.  It may begin a watch. */
bool fg_malloc_should_flip(size_t size);

/* Whether to flip for an allocation that has failed. */
bool fg_malloc_should_flip_for_room(size_t size);

/* Pays for `bytes` that were just allocated, with some work on the watch. */
void fg_pay_for_watch(size_t bytes);

#endif
