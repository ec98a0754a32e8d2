/* Where the objects of a bump block start.  The inline allocator does not say,
 * so its objects are found by a walk, in only the blocks that need one.  All of
 * this needs the heap's lock. */
#ifndef FG_SPACE_INDEX_H
#define FG_SPACE_INDEX_H

#include "heap/block.h"

/* Set while other workers may mark objects that have no START yet. */
extern FG_HIDDEN bool fg_index_is_contended;

/* Gives every object in the block its START. */
void fg_index_block(struct block *block);

/* The space's `find`.  The object may have been forwarded. */
char *fg_find_bumped(struct block *block, const char *address);

/* Whether it could be the header of an object that has `room` bytes at most. */
bool fg_is_sound_header(uint64_t header, size_t room);
_Noreturn void fg_report_overrun(const char *header);

#endif
