/* malloc, free and realloc.  The fast paths touch only the thread's cache. */
#include "malloc/malloc.h"

#include "api/calls.h"
#include "api/objects.h"
#include "heap/settings.h"
#include "heap/whole.h"
#include "os/file.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#define MALLOC_ALIGN (2 * WORD)

/* malloc's fast path serves the sizes below the first, and free's the slab
 * pages that have a bit in the second.  Zero turns either off, at no further
 * cost. */
static size_t fast_sizes;
static unsigned fast_classes;

void fg_choose_malloc_paths(void)
{
    bool watched = fg_settings.leaks || fg_settings.stress != 0;
    fast_sizes = watched ? 0 : LARGEST_SLOT;
    fast_classes = fg_settings.leaks || fg_settings.ignore_free
                       ? 0
                       : (1U << CLASS_BITS) - 1;
}

FG_INLINE unsigned class_for(size_t size)
{
    return fg_fixed.classes[size / SLOT_STEP];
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

static void *attempt_slot(struct request *request, bool despair)
{
    unsigned size_class = aligned_class_for(request->size, request->align);
    struct shelf *shelf = &fg_cache->shelves[size_class];
    (void)despair;
    if (shelf->slots == NULL)
        fg_self->allocated += fg_stock_shelf(size_class);
    return shelf->slots != NULL ? pop_slot(shelf) : NULL;
}

static void *attempt_whole(struct request *request, bool despair)
{
    struct block *block = fg_take_whole(request->size, request->align,
                                        despair ? 0 : request->slack);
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
                           : attempt_whole;
    void *block = fg_obtain(request);
    if (block != NULL && fg_settings.leaks)
        fg_note_allocation(block, request->size, caller);
    fg_end_call();
    return block;
}

FG_NOINLINE void *fg_malloc_slowly(size_t size, size_t align, void *caller)
{
    if (size < fast_sizes && align > MALLOC_ALIGN) {
        struct shelf *shelf =
            &fg_cache->shelves[aligned_class_for(size, align)];
        if (shelf->slots != NULL)
            return pop_slot(shelf);
    }
    return obtain(&(struct request){.size = size, .align = align}, caller);
}

/* NULL if the slow path has to do it. */
FG_INLINE void *malloc_quickly(size_t size)
{
    if (UNLIKELY(size >= fast_sizes))
        return NULL;
    struct shelf *shelf = &fg_cache->shelves[class_for(size)];
    return LIKELY(shelf->slots != NULL) ? pop_slot(shelf) : NULL;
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
        if (block == NULL ||
            (block_at(block)->role == WHOLE && block_at(block)->was_clean))
            return block;
    }
    return memset(block, 0, size);
}

static _Noreturn void refuse(const char *function, const void *address,
                             const char *cause)
{
    fg_die("%s(%p): %s; correct the call, or run with FLIPGC_IGNORE_FREE=1",
           function, address, cause);
}

/* Why `address` is no block of malloc's that is in use, or NULL if it is one.
 */
static const char *fault_of(const void *address)
{
    if (heap_offset(address) >= fg_heap.size)
        return "invalid pointer, which malloc did not return";
    if (!has_flag(address, HEADERLESS))
        return "double free, or a pointer that malloc did not return";
    const struct block *block = block_at(address);
    if (address !=
        (block->role == SLAB ? slot_around(block, address) : block->object))
        return "invalid pointer, which is not the start of a block";
    if (block->role == SLAB && !block->is_guarded && is_free_slot(address))
        return "double free, the block is free already";
    return NULL;
}

static bool is_collected(const void *address)
{
    return has_flag(address, IN_USE) && !has_flag(address, HEADERLESS);
}

static void give_back(void *address)
{
    struct block *block = block_at(address);
    if (fg_settings.leaks)
        fg_note_free(address);
    if (block->is_tied || fg_settings.ignore_free)
        return;
    if (block->role == WHOLE) {
        fg_drop_fixed(block);
    } else if (fg_self == NULL) {
        fg_return_slots(block, address, address, 1);
    } else {
        fg_overfill_shelf(block->size_class, address);
    }
    fg_trim_after_free();
}

/* libc frees on a thread's behalf after its destructors have run.  So a thread
 * gets a cache, which needs a destructor, only once it has freed a good deal.
 */
static FG_NOINLINE void free_slowly(void *address)
{
    static FG_THREAD_LOCAL unsigned char uncached_frees;
    if (address == NULL || is_collected(address) ||
        (fg_settings.ignore_free && !fg_settings.leaks))
        return;
    int saved = errno;
    if (fg_self == NULL && ++uncached_frees == 0 && !fg_thread_is_exiting())
        fg_begin_call();
    fg_lock_heap();
    const char *fault = fault_of(address);
    if (fault == NULL)
        give_back(address);
    fg_unlock_heap();
    if (fault != NULL && !fg_settings.ignore_free)
        refuse("free", address, fault);
    errno = saved;
}

/* The shelf for a slot that is in use, if free's fast path is on; or NULL.  The
 * product's low half is small just when the size divides the offset. */
FG_INLINE struct shelf *shelf_for(const void *address)
{
    size_t offset = heap_offset(address);
    if (UNLIKELY(offset >= fg_heap.size))
        return NULL;
    unsigned page = fg_heap.slabs[offset / PAGE];
    struct shelf *shelf = &fg_cache->shelves[page & fast_classes];
    uint32_t in_slab = (uint32_t)((page >> CLASS_BITS) * PAGE + offset % PAGE);
    if (UNLIKELY(in_slab * shelf->reciprocal >= shelf->reciprocal ||
                 is_free_slot(address)))
        return NULL;
    return shelf;
}

FG_INLINE void free_inline(void *address)
{
    struct shelf *shelf = shelf_for(address);
    if (LIKELY(shelf != NULL && shelf->room > 0))
        shelve_slot(shelf, address);
    else if (address != NULL)
        free_slowly(address);
}

void fg_free(void *block)
{
    free_inline(block);
}

FG_EXPORT void free(void *block)
{
    free_inline(block);
}

static bool resize_in_place(void *address, size_t size, size_t had)
{
    struct block *block = block_at(address);
    if (size > PTRDIFF_MAX / 2)
        return false;
    if (size <= had && size >= had / 2)
        return true;
    if (block->role != WHOLE || size < LARGEST_SLOT ||
        (size < had && fg_settings.ignore_free))
        return false;
    int saved = errno;
    fg_lock_heap();
    bool resized = !fg_flip_is_due(FIXED, excess(size, block_size(block))) &&
                   fg_resize_whole(block, size);
    fg_trim_after_free();
    fg_unlock_heap();
    errno = saved;
    return resized;
}

static bool transplant(void *from, void *to)
{
    int saved = errno;
    fg_lock_heap();
    bool moved = block_at(from)->role == WHOLE && block_at(to)->role == WHOLE &&
                 !fg_settings.ignore_free &&
                 fg_transplant_whole(block_at(from), block_at(to));
    fg_unlock_heap();
    errno = saved;
    return moved;
}

/* A block that has grown once is likely to again, so it gets room to. */
static void *move_block(void *address, size_t size, size_t had, void *caller)
{
    void *moved = malloc_quickly(size);
    if (moved == NULL)
        moved = obtain(&(struct request){.size = size,
                                         .align = MALLOC_ALIGN,
                                         .slack = size > had ? had / 2 : 0},
                       caller);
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
    const struct shelf *shelf = shelf_for(address);
    if (LIKELY(shelf != NULL)) {
        size_t had = slot_size((unsigned)(shelf - fg_cache->shelves)) - 1;
        return size <= had && size >= had / 2
                   ? address
                   : move_block(address, size, had, caller);
    }
    if (is_collected(address))
        return fg_resize_object(address, size);
    if (fault_of(address) != NULL)
        refuse("realloc", address, fault_of(address));
    size_t had = fg_object_size(address);
    if (!resize_in_place(address, size, had))
        return move_block(address, size, had, caller);
    if (fg_settings.leaks)
        fg_note_allocation(address, size, caller);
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

ALSO_AS_LIBC(malloc);
ALSO_AS_LIBC(calloc);
ALSO_AS_LIBC(realloc);
ALSO_AS_LIBC(free);
