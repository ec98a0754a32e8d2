/* malloc and calloc. */
#include "malloc/fast.h"

#include "alloc/obtain.h"
#include "api/calls.h"
#include "heap/settings.h"
#include "space/large-fixed.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

size_t fg_fast_sizes;
unsigned fg_fast_classes;

void fg_choose_malloc_paths(void)
{
    bool watched = fg_settings.leaks || fg_settings.stress != 0;
    fg_fast_sizes = watched ? 0 : LARGEST_SLOT;
    fg_fast_classes = fg_settings.leaks || fg_settings.ignore_free
                          ? 0
                          : (1U << CLASS_BITS) - 1;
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

static void *attempt_slot(struct request *request, bool last_resort)
{
    unsigned size_class = aligned_class_for(request->size, request->align);
    struct shelf *shelf = &fg_cache->shelves[size_class];
    (void)last_resort;
    if (shelf->slots == NULL)
        fg_self->allocated += fg_stock_shelf(size_class);
    return shelf->slots != NULL ? pop_slot(shelf) : NULL;
}

static void *attempt_large_fixed(struct request *request, bool last_resort)
{
    struct block *block = fg_take_large_fixed(request->size, request->align,
                                              last_resort ? 0 : request->slack);
    if (block == NULL)
        return NULL;
    fg_self->allocated += block->size + 1;
    return block->object;
}

static void *obtain(struct request *request, void *caller)
{
    if (request->size > PTRDIFF_MAX / 2 || request->align > PTRDIFF_MAX / 2 ||
        !start_library() || fg_begin_call() == NULL) {
        errno = ENOMEM;
        return NULL;
    }
    request->space = FIXED;
    request->attempt = aligned_class_for(request->size, request->align) != 0
                           ? attempt_slot
                           : attempt_large_fixed;
    void *block = fg_obtain(request);
    if (block != NULL && fg_settings.leaks)
        fg_note_allocation(block, request->size, caller);
    fg_end_call();
    return block;
}

FG_NOINLINE void *fg_malloc_slowly(size_t size, size_t align, void *caller)
{
    if (size < fg_fast_sizes && align > MALLOC_ALIGN) {
        struct shelf *shelf =
            &fg_cache->shelves[aligned_class_for(size, align)];
        if (shelf->slots != NULL)
            return pop_slot(shelf);
    }
    return obtain(&(struct request){.size = size, .align = align}, caller);
}

void *fg_malloc_with_slack(size_t size, size_t slack, void *caller)
{
    return obtain(
        &(struct request){.size = size, .align = MALLOC_ALIGN, .slack = slack},
        caller);
}

FG_EXPORT void *malloc(size_t size)
{
    void *block = malloc_quickly(size);
    return LIKELY(block != NULL) ? block
                                 : fg_malloc_slowly(size, MALLOC_ALIGN, CALLER);
}

FG_EXPORT void *calloc(size_t count, size_t size)
{
    size = gc_extent_(0, count, size, 0);
    void *block = malloc_quickly(size);
    if (UNLIKELY(block == NULL)) {
        block = fg_malloc_slowly(size, MALLOC_ALIGN, CALLER);
        if (block == NULL || (block_at(block)->role == LARGE_FIXED &&
                              block_at(block)->was_clean))
            return block;
    }
    return memset(block, 0, size);
}

ALSO_AS_LIBC(malloc);
ALSO_AS_LIBC(calloc);
