/* Free blocks wait in bins by size, the dirty apart from the clean, and merge
 * with neighbours like themselves.  Only a free block's first and last pages
 * know their owner. */
#include "heap/block.h"

#include "containers/vector.h"
#include "heap/paging.h"
#include "heap/settings.h"
#include "os/limits.h"
#include "os/sanitizer.h"

#include <string.h>

/* Two bins for each doubling. */
enum { BINS = 64 };

/* Addresses that are left for stacks and tables under `ulimit -v`. */
#define HEADROOM (4 * MB)

/* A heap smaller than this is not worth a huge page. */
#define SMALL_HEAP (2 * MB)

struct footprint fg_footprint = {.limit = SIZE_MAX};

static VECTOR(struct block) descriptors;
static struct block *unused_descriptors;
static struct {
    struct block *lists[BINS];
    uint64_t occupied;
} bins[CLEAN + 1];

static struct {
    bool has_holes; /* a clean block may not be mapped */
    size_t traded;  /* dirty bytes that were released to make room for clean */
} history;

/* Splitting and merging cannot fail once this has succeeded. */
static bool reserve_descriptors(void)
{
    if (!RESERVE(descriptors, descriptors.length + 8))
        return false;
    fg_heap.blocks = descriptors.items;
    return true;
}

static struct block *describe(char *start, char *end, enum role role)
{
    struct block *block = unused_descriptors;
    if (block != NULL)
        unlink_block(block, BY_STATE);
    else
        block = &descriptors.items[descriptors.length++];
    *block = (struct block){.start = start, .end = end, .role = role};
    return block;
}

static void set_owner(const struct block *block, const char *from,
                      const char *to)
{
    uint32_t index = (uint32_t)(block - fg_heap.blocks);
    uint32_t *owner = &fg_heap.owners[heap_offset(from) / PAGE];
    for (size_t i = 0; i < (size_t)(to - from) / PAGE; i++)
        owner[i] = index;
}

void fg_set_flags(const struct block *block, unsigned flags)
{
    memset(flags_at(block->start), (int)flags, block_size(block) / PAGE);
}

static unsigned bin_for(size_t size)
{
    unsigned power = floor_log2(size);
    return 2 * (power - GC_PAGE_SHIFT_) + (unsigned)(size >> (power - 1) & 1);
}

static void unshelve(struct block *block)
{
    unsigned bin = bin_for(block_size(block));
    unlink_block(block, BY_STATE);
    if (bins[block->role].lists[bin] == NULL)
        bins[block->role].occupied &= ~(UINT64_C(1) << bin);
    if (block->role == DIRTY)
        fg_footprint.dirty -= block_size(block);
}

static struct block *free_block_at(const char *address)
{
    bool inside = heap_offset(address) >= fg_system_page() &&
                  heap_offset(address) < fg_heap.size;
    return inside && !has_flag(address, IN_USE) ? block_at(address) : NULL;
}

static void absorb(struct block *block, struct block *neighbour)
{
    if (neighbour == NULL || neighbour->role != block->role ||
        neighbour->links[BY_STATE].back == NULL)
        return;
    unshelve(neighbour);
    if (neighbour->start < block->start)
        block->start = neighbour->start;
    else
        block->end = neighbour->end;
    link_block(&unused_descriptors, neighbour, BY_STATE);
}

static void own_ends(const struct block *block)
{
    set_owner(block, block->start, block->start + PAGE);
    set_owner(block, block->end - PAGE, block->end);
}

static void shelve(struct block *block, enum role role)
{
    block->role = role;
    absorb(block, free_block_at(block->start - 1));
    absorb(block, free_block_at(block->end));
    own_ends(block);
    unsigned bin = bin_for(block_size(block));
    link_block(&bins[role].lists[bin], block, BY_STATE);
    bins[role].occupied |= UINT64_C(1) << bin;
    if (role == DIRTY)
        fg_footprint.dirty += block_size(block);
}

/* Takes [start, start + size) out of a free block, and shelves the rest. */
static struct block *carve(struct block *block, char *start, size_t size)
{
    struct range whole = block_range(block);
    ASSERT(block->role <= CLEAN && start >= whole.start &&
           start + size <= whole.end);
    unshelve(block);
    block->start = start;
    block->end = start + size;
    own_ends(block);
    if (whole.start < block->start)
        shelve(describe(whole.start, block->start, block->role), block->role);
    if (block->end < whole.end)
        shelve(describe(block->end, whole.end, block->role), block->role);
    return block;
}

static struct block *find_free(enum role role, size_t size)
{
    unsigned bin = bin_for(size);
    int patience = 16;
    FOR_EACH_BLOCK (block, bins[role].lists[bin]) {
        if (block_size(block) >= size)
            return block;
        if (--patience == 0)
            break;
    }
    uint64_t larger = bins[role].occupied >> bin >> 1;
    return larger != 0
               ? bins[role].lists[bin + 1 + (unsigned)__builtin_ctzl(larger)]
               : NULL;
}

/* The kernel would fill a huge page in again.  Advice goes by whole ones, since
 * each boundary costs a mapping. */
static bool release(struct range range)
{
    fg_release_states(range);

    /* Under `ulimit -v`, a program counts on `free` for addresses too. */
    if (fg_settings.serves_malloc && !fg_heap.is_marking &&
        range_size(range) >= HUGE_PAGE && fg_address_limit() != SIZE_MAX &&
        fg_unmap_memory(range)) {
        history.has_holes = true;
        return true;
    }
    fg_advise_huge_pages((struct range){align_down(range.start, HUGE_PAGE),
                                        align_up(range.end, HUGE_PAGE)},
                         false);
    return fg_release_memory(range);
}

void fg_trim_heap(size_t keep)
{
    while (fg_footprint.dirty > keep && reserve_descriptors()) {
        struct block *block =
            bins[DIRTY].lists[floor_log2(bins[DIRTY].occupied)];
        char *start = align_down(
            block->end - min_size(fg_footprint.dirty - keep, block_size(block)),
            HUGE_PAGE);
        if (start < block->start)
            start = block->start;
        carve(block, start, (size_t)(block->end - start));
        bool released = release(block_range(block));
        shelve(block, released ? CLEAN : DIRTY);
        if (!released)
            return;
    }
}

/* Makes the limit allow `size` more bytes, if freeing dirty ones can. */
static bool make_room(size_t size)
{
    if (size > excess(fg_footprint.limit, fg_footprint.used))
        return false;
    fg_trim_heap(fg_footprint.limit - fg_footprint.used - size);
    return true;
}

static struct block *find_clean(size_t size)
{
    struct block *block = find_free(CLEAN, size);
    if (block != NULL)
        return block;
    struct block *last = fg_heap.size != 0
                             ? free_block_at(fg_heap.base + fg_heap.size - 1)
                             : NULL;
    size_t have = last != NULL && last->role == CLEAN ? block_size(last) : 0;
    if (have >= size)
        return last;
    struct range added = fg_extend_heap(size - have);
    if (added.start != NULL) {
        block = describe(added.start, added.end, CLEAN);
        shelve(block, CLEAN);
        return block;
    }

    /* Out of addresses: dirty and clean blocks together may have enough. */
    if (fg_footprint.dirty == 0)
        return NULL;
    fg_trim_heap(0);
    return fg_footprint.dirty == 0 && reserve_descriptors() ? find_clean(size)
                                                            : NULL;
}

/* Makes sure that part of a free block is mapped. */
static bool fill_holes(const struct block *block, char *start, size_t size)
{
    struct range range = {start, start + size};
    if (!history.has_holes || block->role != CLEAN)
        return true;
    if (fg_renew_memory(range) && fg_could_map(HEADROOM))
        return true;
    fg_unmap_memory(range);
    return false;
}

/* Small blocks are used up soon, so they are worth cutting from a huge page. */
static struct block *warm_huge_page(struct block *clean)
{
    char *start = align_up(clean->start, HUGE_PAGE);
    if (start + HUGE_PAGE > clean->end || fg_footprint.used < SMALL_HEAP ||
        fg_footprint.used + fg_footprint.dirty + 2 * HUGE_PAGE >
            fg_footprint.limit ||
        fg_settings.verify || !fill_holes(clean, start, HUGE_PAGE))
        return clean;
    struct block *page = carve(clean, start, HUGE_PAGE);
    fg_advise_huge_pages(block_range(page), true);
    shelve(page, DIRTY);
    return page;
}

static struct block *choose_pages_for_malloc(struct block *clean, size_t size)
{
    struct range range = {clean->start, clean->start + size};
    struct range whole = {align_up(range.start, HUGE_PAGE),
                          align_down(range.end, HUGE_PAGE)};
    bool is_large = size > HUGE_PAGE / 2;
    bool has_room =
        is_large ? whole.start < whole.end && !history.has_holes
                 : align_up(range.start, HUGE_PAGE) + HUGE_PAGE <= clean->end;
    if (!has_room ||
        !fg_grant_huge_pages(is_large ? size : HUGE_PAGE, fg_footprint.used))
        fg_sample_small_pages(range);
    else if (is_large)
        fg_advise_huge_pages(whole, true);
    else
        return warm_huge_page(clean);
    return clean;
}

/* Dirty pages that were too scattered to serve must not add to the peak.  But
 * malloc's blocks come in all sizes, and a program that has had to trade many
 * pages in will soon have a use for the rest. */
static void trade_dirty_pages(size_t size, enum role role)
{
    size_t before = fg_footprint.dirty;
    size_t kept = role == LARGE_FIXED
                      ? 8 * MB + min_size(history.traded / 4, fg_footprint.used)
                      : 0;
    fg_trim_heap(max_size(excess(before, size), kept));
    history.traded += before - fg_footprint.dirty;
}

static struct block *find_room(size_t size, enum role role)
{
    struct block *block = find_free(DIRTY, size);
    if (block != NULL)
        return size <= excess(fg_footprint.limit, fg_footprint.used) ? block
                                                                     : NULL;
    if (size >= MB)
        trade_dirty_pages(size, role);
    if (!make_room(size) || !reserve_descriptors() ||
        (block = find_clean(size)) == NULL)
        return NULL;
    if (role == SLAB || role == LARGE_FIXED)
        return choose_pages_for_malloc(block, size);
    return role == BUMP || role == CELLS ? warm_huge_page(block) : block;
}

static void put_to_use(struct block *block, char *from, char *to,
                       unsigned flags)
{
    set_owner(block, from, to);
    memset(flags_at(from), (int)flags, (size_t)(to - from) / PAGE);
    fg_footprint.used += (size_t)(to - from);
    if (fg_sanitized)
        fg_unpoison((struct range){from, to});
}

struct block *fg_take_block(size_t size, enum role role, unsigned flags)
{
    size = round_up(size, fg_system_page());
    if (size >= 1024 * GB || !reserve_descriptors())
        return NULL;
    struct block *block = find_room(size, role);
    if (block == NULL || !fill_holes(block, block->start, size))
        return NULL;
    carve(block, block->start, size);
    *block = (struct block){.start = block->start,
                            .end = block->end,
                            .role = role,
                            .was_clean = block->role == CLEAN};
    put_to_use(block, block->start, block->end, flags);
    return block;
}

void fg_drop_block(struct block *block)
{
    ASSERT(block->role > CLEAN && !block->is_owned);
    ASSERT(fg_footprint.used >= block_size(block));
    for (enum chain chain = 0; chain < CHAINS; chain++)
        unlink_block(block, chain);
    if (block->has_states || fg_heap.is_marking)
        fg_clear_states(starts_of(block));
    fg_set_flags(block, 0);
    fg_footprint.used -= block_size(block);

    /* Pages that stay protected are lost, and must not be handed out. */
    if (block->is_guarded && !fg_protect_memory(block_range(block), true)) {
        *block = (struct block){.start = block->start, .end = block->end};
        return;
    }
    shelve(block, block->is_sealed ? CLEAN : DIRTY);
}

bool fg_resize_block(struct block *block, size_t size)
{
    char *end = block->start + round_up(size, fg_system_page());
    if (block->is_guarded || !reserve_descriptors())
        return false;
    if (end < block->end) {
        struct block *rest = describe(end, block->end, block->role);
        block->end = end;
        rest->object = rest->start;
        fg_drop_block(rest);
    } else if (end > block->end) {
        size_t more = (size_t)(end - block->end);
        struct block *next = make_room(more) ? free_block_at(block->end) : NULL;
        if (next == NULL || next->links[BY_STATE].back == NULL ||
            block_size(next) < more || !reserve_descriptors() ||
            !fill_holes(next, next->start, more))
            return false;
        link_block(&unused_descriptors, carve(next, next->start, more),
                   BY_STATE);
        put_to_use(block, block->end, end, *flags_at(block->start));
        block->end = end;
    }
    return true;
}

bool fg_cut_block(struct block *block, struct range pages, struct block **rest)
{
    ASSERT(block->object == NULL && range_size(pages) < block_size(block));
    *rest = NULL;
    if (block->is_guarded || !reserve_descriptors())
        return false;
    if (pages.start > block->start && pages.end < block->end) {
        *rest = describe(NULL, NULL, block->role);
        **rest = *block;
        memset((*rest)->links, 0, sizeof block->links);
        (*rest)->start = pages.end;
        set_owner(*rest, pages.end, block->end);
    }
    if (pages.start > block->start)
        block->end = pages.start;
    else
        block->start = pages.end;
    fg_drop_block(describe(pages.start, pages.end, block->role));
    return true;
}
