/* What the files of libflipgc-malloc share. */
#ifndef FG_MALLOC_SHARED_H
#define FG_MALLOC_SHARED_H

#include "heap/heap.h"

#define MALLOC_ALIGN (2 * WORD)
#define CALLER __builtin_return_address(0)

/* glibc has a second name for some, which programs that wrap them call. */
#if __has_attribute(copy)
#define LIKE(name) copy(name)
#else
#define LIKE(name)
#endif
#define ALSO_AS_LIBC(name)                                                     \
    FG_EXPORT __typeof__(name) __libc_##name                                   \
        __attribute__((alias(#name), LIKE(name)))

/* Any block, by the slow path; NULL and ENOMEM on failure.  `caller` is the
 * return address into the program. */
void *fg_malloc_slowly(size_t size, size_t align, void *caller);
void *fg_malloc_with_slack(size_t size, size_t slack, void *caller);

/* Of a block that is in use. */
size_t fg_usable_size(const void *object);

void fg_free(void *block);
void fg_free_slowly(void *address);

/* Why `address` is no block of malloc's that is in use, or NULL if it is one.
 */
const char *fg_fault_of(const void *address);
_Noreturn void fg_refuse(const char *function, const void *address,
                         const char *cause);

FG_INLINE bool is_collected(const void *address)
{
    return has_flag(address, IN_USE) && !has_flag(address, HEADERLESS);
}

/* Turns the fast paths on or off, to suit the settings. */
void fg_choose_malloc_paths(void);

/* FLIPGC_LEAKS.  Only fg_note_free is called with the heap locked. */
void fg_note_allocation(void *block, size_t size, void *caller);
void fg_note_resize(void *block, size_t size, void *caller);
void fg_note_free(void *block);
void fg_report_leaks(void);

#endif
