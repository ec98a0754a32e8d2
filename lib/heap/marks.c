#include "heap/marks.h"

#include <string.h>

/* The heap's first page is not used, so there are states before any block's. */
char *fg_last_with(const char *first, const char *address, unsigned bits)
{
    const uint8_t *least = state_at(first);
    const uint8_t *at = state_at(address);
    ASSERT(first <= address && heap_offset(first) >= PAGE);
    if ((*at & bits) != 0 && object_of(at) <= address)
        return object_of(at);
    while (at > least) {
        at -= 8;
        uint64_t found = *(const eight_states *)at & eight_times(bits);
        if (found != 0) {
            at += floor_log2(found) / 8;
            return at >= least ? object_of(at) : NULL;
        }
    }
    return NULL;
}

void fg_clear_states(struct range range)
{
    memset(state_at(range.start), 0, range_size(range) / GRANULE);
}

void fg_clear_state_bits(struct range range, unsigned bits)
{
    uint8_t *at = state_at(range.start);
    uint8_t *end = state_at(range.end);
    for (; at + 8 <= end; at += 8)
        if ((*(eight_states *)at & eight_times(bits)) != 0)
            *(eight_states *)at &= ~eight_times(bits);
    for (; at < end; at++)
        *at &= (uint8_t)~bits;
}
