/* The process's memory as a test sees it.  None of this needs flipgc. */
#ifndef TESTS_MEMORY_H
#define TESTS_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KB ((size_t)1 << 10)
#define MB ((size_t)1 << 20)
#define GB ((size_t)1 << 30)

/* For a function whose locals must be dead once it has returned. */
#define OWN_FRAME __attribute__((noinline))

/* The resident set in bytes, now and at its largest.  Neither allocates. */
size_t resident_bytes(void);
size_t peak_resident_bytes(void);

/* Zeroes the stack below the caller, where calls that have returned left
 * pointers that the next call's frame would make look alive.  So too the
 * registers that pass arguments, which swapcontext saves. */
void scrub_stack(void);

/* An address in a form that no scan takes for a pointer, and back. */
uintptr_t disguise(const void *pointer);
void *reveal(uintptr_t disguised);

/* Bytes that depend on `seed` and on their place.  All have the top bit set,
 * and so no word of them looks like a pointer. */
void fill_pattern(void *memory, size_t size, uint64_t seed);
bool has_pattern(const void *memory, size_t size, uint64_t seed);

bool is_zeroed(const void *memory, size_t size);

#endif
