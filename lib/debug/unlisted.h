/* FLIPGC_VERIFY's search for pointer fields that a GC_TYPE leaves out. */
#ifndef FG_DEBUG_UNLISTED_H
#define FG_DEBUG_UNLISTED_H

/* Warns once of each field.  It may be an integer, so the program goes on. */
void fg_warn_of_unlisted_fields(const char *object);

#endif
