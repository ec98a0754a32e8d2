/* malloc and calloc. */
#include "malloc/fast.h"

#include "api/calls.h"
#include "heap/settings.h"
#include "malloc/obtain.h"
#include "os/sandbox.h"
#include "reclaim/sites.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* Beside a block of this size a backtrace costs nothing, and a few of them
 * without labels would be a large leak in themselves. */
#define ALWAYS_LABELLED MB

/* From these sizes calloc may, and then does, get fresh pages. */
#define LEAST_SPARSE (256 * KB)
#define NEVER_ZEROED (32 * MB)

#define LARGE_TABLE (16 * MB)

enum { LABELS_BETWEEN_CHECKS = 1 << 16 };

struct paths fg_paths;

/* A block that was given up must not be reused unawares, so a `free` that has
 * once been ignored stays slow. */
void fg_choose_malloc_paths(void)
{
    static bool has_ignored_free;
    has_ignored_free |= fg_settings.ignore_free != 0;
    fg_paths.cached_sizes =
        fg_settings.leaks || fg_settings.stress != 0 ? 0 : LARGEST_SLOT;
    fg_paths.cached_classes =
        fg_settings.leaks || has_ignored_free ? 0 : (1U << CLASS_BITS) - 1;
    fg_paths.fast_sizes = is_labelling() ? 0 : fg_paths.cached_sizes;
    fg_paths.fast_classes = is_labelling() ? 0 : fg_paths.cached_classes;
}

/* Slabs start on a page, so a slot is as aligned as its size is.  0 if none. */
static unsigned aligned_class_for(size_t size, size_t align)
{
    if (size >= LARGEST_SLOT || align >= PAGE)
        return 0;
    unsigned size_class = class_for(size);
    while ((slot_size(size_class) & (align - 1)) != 0)
        size_class++;
    return size_class;
}

static uint32_t site_for(size_t size, void *caller)
{
    static FG_THREAD_LOCAL unsigned labels;
    if (!is_labelling() &&
        (size < ALWAYS_LABELLED || fg_settings.reclaim != GC_RECLAIM_BULK))
        return 0;
    if (++labels % LABELS_BETWEEN_CHECKS == 0)
        fg_keep_pace();
    return fg_is_sandboxed() ? 0 : fg_number_site(caller, size);
}

/* A slot may have a label from its last use, so it always gets one anew. */
static void *allocate(struct order order, void *caller)
{
    order.site = site_for(order.size, caller);
    order.size_class = aligned_class_for(
        order.size + (order.site != 0 ? LABEL_SIZE - 1 : 0), order.align);
    struct shelf *shelf = &fg_cache->shelves[order.size_class];
    char *block = order.size < fg_paths.cached_sizes && shelf->slots != NULL
                      ? pop_slot(shelf)
                      : fg_obtain_block(&order);
    if (block != NULL && order.size_class != 0 && is_labelling())
        label_slot(block, slot_size(order.size_class), order.site);
    return block;
}

static void *serve(struct order order, void *caller)
{
    void *block = NULL;
    if (order.size <= PTRDIFF_MAX / 2 && order.align <= PTRDIFF_MAX / 2 &&
        start_library())
        block = allocate(order, caller);
    if (block == NULL)
        errno = ENOMEM;
    else if (fg_settings.leaks)
        fg_note_allocation(block, order.size, caller);
    return block;
}

FG_NOINLINE void *fg_malloc_slowly(size_t size, size_t align, void *caller)
{
    return serve((struct order){.size = size, .align = align}, caller);
}

void *fg_malloc_with_slack(size_t size, size_t slack, void *caller)
{
    return serve(
        (struct order){.size = size, .align = MALLOC_ALIGN, .slack = slack},
        caller);
}

size_t fg_usable_size(const void *object)
{
    const struct block *block = block_at(object);
    size_t size = block->space->size(block, object);
    return block->role == SLAB && site_of(block, object) != NULL
               ? size + 1 - LABEL_SIZE
               : size;
}

FG_EXPORT void *malloc(size_t size)
{
    void *block = malloc_quickly(size);
    return LIKELY(block != NULL) ? block
                                 : fg_malloc_slowly(size, MALLOC_ALIGN, CALLER);
}

/* A table that is sized for the worst case must not become resident by being
 * zeroed.  If the block's last user hardly touched it, the next may not either.
 */
static void zero_large(char *block, size_t size)
{
    struct range pages = {block, align_down(block + size, fg_system_page())};
    if (size >= LEAST_SPARSE &&
        (size >= NEVER_ZEROED || fg_resident_bytes(pages, size) < size / 2) &&
        fg_release_memory(pages))
        memset(pages.end, 0, size - range_size(pages));
    else
        memset(block, 0, size);
}

/* A hash table is touched all over at once.  With huge pages, one of a server's
 * requests would wait for all of it to be zeroed. */
static void *finish_large_calloc(char *block, size_t size)
{
    int saved = errno;
    if (size >= LARGE_TABLE)
        fg_advise_huge_pages(
            (struct range){align_up(block, HUGE_PAGE),
                           align_down(block + size, HUGE_PAGE)},
            false);
    if (!block_at(block)->was_clean)
        zero_large(block, size);
    errno = saved;
    return block;
}

FG_EXPORT void *calloc(size_t count, size_t size)
{
    size = gc_extent_(0, count, size, 0);
    void *block = malloc_quickly(size);
    if (UNLIKELY(block == NULL)) {
        block = fg_malloc_slowly(size, MALLOC_ALIGN, CALLER);
        if (block == NULL)
            return NULL;
        if (block_at(block)->role == LARGE_FIXED)
            return finish_large_calloc(block, size);
    }
    return memset(block, 0, size);
}

ALSO_AS_LIBC(malloc);
ALSO_AS_LIBC(calloc);
