#ifndef FG_API_OBJECTS_H
#define FG_API_OBJECTS_H

#include "alloc/allocate.h"

/* fg_allocate, for a library that may not have started. */
void *fg_new_object(struct request *request);

/* gc_realloc, for an object in the heap. */
void *fg_resize_object(void *object, size_t size);

#endif
