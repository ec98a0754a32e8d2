/* The loader's list of modules, read without its lock. */
#ifndef FG_OS_LINK_MAP_H
#define FG_OS_LINK_MAP_H

#include "base/base.h"

#include <link.h>

/* The module that holds this code; NULL in a static program. */
const struct link_map *fg_own_module(void);

/* The table to which an entry of the module's dynamic section points, or NULL.
 */
void *fg_dynamic_table(const struct link_map *module, Elf64_Sxword tag);

/* False only if no other module names that function of the library's, so that
 * only dlsym could lead to it.  The world must be stopped. */
bool fg_may_be_linked_to(const char *function);

#endif
