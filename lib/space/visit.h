/* The general way through the slots of an object that has a header.  The
 * tracing loops have shortcuts for the common kinds, and come here for the
 * rest.
 */
#ifndef FG_SPACE_VISIT_H
#define FG_SPACE_VISIT_H

#include "heap/header.h"
#include "space/space.h"

/* The `visit` operation, for an object of `size` bytes. */
void fg_visit_by_header(char *object, size_t size, size_t from, size_t to,
                        gc_visitor *visitor);

/* False if a visit to any part of such an object is a visit to all of it. */
bool fg_header_has_parts(uint64_t header);

#endif
