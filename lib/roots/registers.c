/* memcpy moves the end of its data in a register that starts at any offset.  A
 * pointer on its way may then have its low bytes at the top of one saved word,
 * and its high bytes at the bottom of another.  That need not be the next: the
 * parts may be in two registers, and the kernel saves a wide one in pieces. */
#include "roots/registers.h"

#include "heap/heap.h"

#include <limits.h>

static void take_if_in_heap(struct root_scan *scan, any_word word)
{
    if (heap_offset((const void *)word) < fg_heap.size)
        scan->take(&word, 1, NULL, scan);
}

/* Heap addresses share their high bytes, so few words pass for the high part
 * of one, and only those are tried with every low part. */
static void take_split(struct root_scan *scan, const any_word *words,
                       size_t count, unsigned low_bits)
{
    uint64_t first = round_down((uintptr_t)fg_heap.base, 1UL << low_bits);
    uint64_t span = (uintptr_t)fg_heap.base + fg_heap.size - first;
    bool tried_zero = false;
    for (size_t i = 0; i < count; i++) {
        uint64_t high = words[i] << low_bits;
        if (high - first >= span || (high == 0 && tried_zero))
            continue;
        tried_zero |= high == 0;
        for (size_t j = 0; j < count; j++)
            take_if_in_heap(scan, high | words[j] >> (64 - low_bits));
    }
}

void fg_scan_split_pointers(struct root_scan *scan, struct range registers)
{
    const any_word *words = (const any_word *)registers.start;
    size_t count = range_size(registers) / WORD;
    for (unsigned low_bits = CHAR_BIT; low_bits < 64; low_bits += CHAR_BIT)
        take_split(scan, words, count, low_bits);
}
