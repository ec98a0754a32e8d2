/* Blocks whose only pointers are disguised, and leaks to put them beside. */
#ifndef TESTS_MALLOC_HOARD_H
#define TESTS_MALLOC_HOARD_H

#include "scenarios.h"

/* Of hidden and of leaked blocks alike, so that a lost one is soon reused. */
enum { HOARD_SIZE = 120 };

/* A compiler may not turn the call into a jump, which would leave no frame. */
#define NO_TAIL_CALL() __asm__ volatile("" ::: "memory")

typedef void *allocator(size_t size);

/* Adds one block to the hoard, or `bytes` of them from one call site. */
void hide(void *block);
void hide_bytes(allocator *allocate, size_t bytes);

/* Takes back the block that was hidden last. */
void *unhide(void);

void require_hoard_intact(void);

/* Leaks from one call site. */
void leak_bytes(allocator *allocate, size_t bytes);

/* Holds a list of so many bytes, and frees it. */
void grow_and_shrink(size_t bytes);

uint64_t flips(void);

/* There were flips, and they kept the process small. */
void require_leak_reclaimed(void);

#endif
