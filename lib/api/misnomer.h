/* A GC_NEW that spells its type otherwise than the GC_TYPE does. */
#ifndef FG_API_MISNOMER_H
#define FG_API_MISNOMER_H

#include <flipgc.h>

/* Says so if a declaration seems to be meant for a site that has none. */
void fg_warn_of_misnomer(const struct gc_site_ *site, size_t type_size);

#endif
