#include "roots/scan.h"

#include "heap/settings.h"
#include "space/unaligned.h"

static void take_pointer(uint64_t pointer, void *context)
{
    struct root_scan *scan = context;
    scan->take(&pointer, 1, NULL, scan);
}

/* A pointer to a block of malloc's may lie anywhere, even across two pieces. */
static void take_piece(const any_word *words, size_t count, const char *origin,
                       void *context)
{
    struct root_scan *scan = context;
    scan->take(words, count, origin, scan);
    if (!fg_settings.serves_malloc || count == 0)
        return;
    if (origin == scan->piece_end)
        each_unaligned_pointer((any_word[]){scan->last_word, words[0]}, 2,
                               take_pointer, scan);
    each_unaligned_pointer(words, count, take_pointer, scan);
    scan->piece_end = origin + count * WORD;
    scan->last_word = words[count - 1];
}

void fg_take_words(struct root_scan *scan, const void *words, size_t count)
{
    scan->bytes += count * WORD;
    take_piece(words, count, words, scan);
}

bool fg_take_range(struct root_scan *scan, struct range range)
{
    scan->bytes += range_size(range);
    return fg_peek(range, take_piece, scan);
}
