#include "space/space.h"

#include "heap/header.h"
#include "heap/settings.h"
#include "heap/types.h"
#include "os/memory.h"

/* A block in offers[n] has a gap of at least 2^n bytes. */
enum { OFFERS = 17 };

struct space fg_space;
static struct block *offers[OFFERS];

/* Small heaps need small blocks.  So does FLIPGC_VERIFY, which can make only
 * whole blocks trap. */
struct block *fg_new_bump_block(size_t bytes, size_t wanted_size)
{
    size_t size = min_size(wanted_size, fg_footprint.limit / 64);
    size_t count =
        fg_settings.verify ? 1 : max_size(excess(size, 2 * WORD) / bytes, 1);

    /* The pages must not end much further on than the last object does. */
    while (!fg_settings.verify && count * bytes < 16 * PAGE &&
           round_up(count * bytes + 2 * WORD, PAGE) - count * bytes >
               count * bytes / 16)
        count++;
    struct block *block = fg_take_block(count * bytes + 2 * WORD, BUMP);
    if (block != NULL)
        block->fresh = block->fresh_end = block->start;
    return block;
}

/* The tightest first, which saves wide gaps for large objects.  But a nursery
 * takes only a few blocks before the next flip offers them again, and would go
 * through the same full ones for ever. */
static struct block *take_offer(unsigned least)
{
    for (unsigned i = least; i < OFFERS; i++) {
        struct block *block =
            offers[fg_settings.generational ? OFFERS - 1 + least - i : i];
        if (block != NULL) {
            unlink_block(block, BY_NEED);
            return block;
        }
    }
    return NULL;
}

struct block *fg_block_to_allocate_in(size_t bytes, size_t wanted_size,
                                      bool last_resort)
{
    /* Reused gaps would hide stale pointers from FLIPGC_VERIFY. */
    unsigned sure = floor_log2(bytes - 1) + 1;
    struct block *block = fg_settings.verify ? NULL : take_offer(sure);
    if (block == NULL)
        block = fg_new_bump_block(bytes, wanted_size);
    if (block == NULL && last_resort)
        block = take_offer(0);
    if (block != NULL) {
        link_block(&fg_space.young, block, BY_STATE);
        fg_space.spent += block_size(block) - block->live;
    }
    return block;
}

/* No less than the mean gap, nor than the gap after the object that is furthest
 * from the next.  Only that object's header is read. */
static size_t surest_gap(const struct block *block)
{
    size_t objects = 0;
    size_t widest = 0;
    char *loneliest = NULL;
    char *previous = NULL;
    size_t first_gap = 0;
    FOR_EACH_LINE (line, block) {
        if (line->start == 0)
            continue;
        objects += (size_t)__builtin_popcountl(line->start);
        char *first =
            address_of_bit(line, (unsigned)__builtin_ctzl(line->start));
        if (previous == NULL) {
            first_gap = (size_t)(first - WORD - block->start);
        } else if ((size_t)(first - previous) > widest) {
            widest = (size_t)(first - previous);
            loneliest = previous;
        }
        previous = address_of_bit(line, floor_log2(line->start));
    }
    if (previous != NULL && (size_t)(block->end - previous) > widest) {
        widest = (size_t)(block->end - previous);
        loneliest = previous;
    }
    if (loneliest != NULL)
        widest -= header_bytes(*header_of(loneliest));
    size_t mean = (block_size(block) - WORD - block->live) / (objects + 1);
    return max_size(max_size(first_gap, widest), mean);
}

/* Going through a nearly full block costs more than its gaps are worth. */
void fg_offer_gaps(struct block *block)
{
    if (block_size(block) - block->live < block_size(block) / 16)
        return;
    unsigned bin = floor_log2(surest_gap(block) | 1);
    link_block(&offers[min_size(bin, OFFERS - 1)], block, BY_NEED);
}

char *fg_new_large_object(size_t size, size_t align, size_t slack)
{
    align = max_size(align, 2 * WORD);
    struct block *block = fg_take_block(align + size + 1 + slack, LARGE);
    if (block == NULL)
        return NULL;
    block->object = align_up(block->start + WORD, align);
    block->size = size;
    *header_of(block->object) = make_header(MAPPED, ATOMIC_TYPE);
    link_block(&fg_space.young, block, BY_STATE);
    fg_space.spent += block_size(block);
    return block->object;
}
