#include "heap/bitmap.h"

#include <string.h>

#define HEAP_PER_WORD (64 * GRANULE)

bool fg_cover_heap(struct bitmap *bitmap)
{
    if (!fg_grow_region(&bitmap->region, fg_heap.size / HEAP_PER_WORD * WORD))
        return false;
    __atomic_store_n(&bitmap->span, fg_heap.size, __ATOMIC_RELEASE);
    return true;
}

/* It stays mapped, since other threads may be reading it.  The kernel does not
 * release memory that the program has locked. */
void fg_empty_bitmap(struct bitmap *bitmap)
{
    struct region bits = bitmap->region;
    if (bits.mapped != 0 && !fg_release_memory((struct range){
                                bits.start, bits.start + bits.mapped}))
        memset(bits.start, 0, bits.mapped);
}

char *fg_first_member(const struct bitmap *bitmap, struct range range)
{
    for (char *at = range.start; at < range.end && covers(bitmap, at);) {
        char *first = align_down(at, HEAP_PER_WORD);
        uint64_t bits = *word_for(bitmap, at) & -bit_for(at);
        if (bits != 0) {
            char *member = first + (size_t)__builtin_ctzl(bits) * GRANULE;
            return member < range.end ? member : NULL;
        }
        at = first + HEAP_PER_WORD;
    }
    return NULL;
}
