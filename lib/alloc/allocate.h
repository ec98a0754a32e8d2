/* What happens when `free + n` exceeds `top_of_space`. */
#ifndef FG_ALLOC_ALLOCATE_H
#define FG_ALLOC_ALLOCATE_H

#include "alloc/obtain.h"

/* A new object, zeroed unless it is atomic; or NULL and ENOMEM.  The request
 * has its size, its alignment, and a header that says only what it holds. */
void *fg_allocate(struct request *request);

/* Makes an object that exists the thread's newest, which plain stores may fill.
 * NULL and ENOMEM if the thread can have no record. */
void *fg_renew(char *object);

/* Changes an object's size within the room that it has, or returns false. */
bool fg_resize_in_place(char *object, size_t size);

#endif
