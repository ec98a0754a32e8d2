/* What the loader knows of the module that holds some code. */
#ifndef FG_OS_MODULE_H
#define FG_OS_MODULE_H

#include "base/base.h"

/* False if `code` is in no module's executable segment.  Otherwise *index is
 * the module's .eh_frame_hdr, or NULL.  It does not allocate. */
bool fg_find_frame_index(const char *code, const void **index);

#endif
