/* Code that the collector may call at any time has to stay in memory. */
#ifndef FG_OS_RESIDENT_H
#define FG_OS_RESIDENT_H

/* From now on dlclose does not unload the library that `address` is in.  It
 * takes the loader's lock, and may call malloc. */
void fg_keep_loaded(const void *address);

#endif
