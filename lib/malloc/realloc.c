/* realloc: in place if it can be, then by moving pages, and last by copying. */
#include "malloc/fast.h"

#include "api/objects.h"
#include "heap/settings.h"
#include "policy/fixed-policy.h"
#include "reclaim/pace.h"
#include "space/large-fixed.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool resize_in_place(void *address, size_t size, size_t had)
{
    struct block *block = block_at(address);
    if (size > PTRDIFF_MAX / 2)
        return false;
    if (size <= had && size >= had / 2)
        return true;
    if (block->role != LARGE_FIXED || size < LARGEST_SLOT ||
        (size < had && fg_settings.ignore_free))
        return false;
    int saved = errno;
    fg_lock_heap();
    size_t growth = excess(size, block_size(block));
    bool resized =
        !fg_malloc_should_flip(growth) && fg_resize_large_fixed(block, size);
    fg_pay_for_watch(growth);
    fg_trim_after_free();
    fg_unlock_heap();
    errno = saved;
    return resized;
}

static bool transplant(void *from, void *to)
{
    int saved = errno;
    fg_lock_heap();
    bool moved = block_at(from)->role == LARGE_FIXED &&
                 block_at(to)->role == LARGE_FIXED &&
                 !fg_settings.ignore_free &&
                 fg_transplant_large_fixed(block_at(from), block_at(to));
    fg_unlock_heap();
    errno = saved;
    return moved;
}

/* A block that has grown once is likely to again, so it gets room to. */
static void *move_block(void *address, size_t size, size_t had, void *caller)
{
    void *moved = malloc_quickly(size);
    if (moved == NULL)
        moved = fg_malloc_with_slack(size, size > had ? had / 2 : 0, caller);
    if (moved == NULL)
        return size <= had ? address : NULL;
    if (had < MB || !transplant(address, moved))
        memcpy(moved, address, min_size(size, had));
    free_inline(address);
    return moved;
}

static void *reallocate(void *address, size_t size, void *caller)
{
    if (address == NULL) {
        void *block = malloc_quickly(size);
        return block != NULL ? block
                             : fg_malloc_slowly(size, MALLOC_ALIGN, caller);
    }
    if (size == 0) {
        free_inline(address);
        return NULL;
    }
    const struct shelf *shelf = shelf_for(address, fg_paths.fast_classes);
    if (LIKELY(shelf != NULL)) {
        size_t had = slot_size((unsigned)(shelf - fg_cache->shelves)) - 1;
        return size <= had && size >= had / 2
                   ? address
                   : move_block(address, size, had, caller);
    }
    if (is_collected(address))
        return fg_resize_object(address, size);
    if (fg_fault_of(address) != NULL)
        fg_refuse("realloc", address, fg_fault_of(address));
    size_t had = fg_usable_size(address);
    if (!resize_in_place(address, size, had))
        return move_block(address, size, had, caller);
    if (fg_settings.leaks)
        fg_note_resize(address, size, caller);
    return address;
}

FG_EXPORT void *realloc(void *block, size_t size)
{
    return reallocate(block, size, CALLER);
}

FG_EXPORT void *reallocarray(void *block, size_t count, size_t size)
{
    return reallocate(block, gc_extent_(0, count, size, 0), CALLER);
}

ALSO_AS_LIBC(realloc);
