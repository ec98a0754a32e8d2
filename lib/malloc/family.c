/* The rest of malloc's family, as glibc has it. */
#include "malloc/shared.h"

#include "api/calls.h"
#include "os/memory.h"
#include "space/mutator.h"

#include <errno.h>
#include <limits.h>
#include <malloc.h>
#include <stdlib.h>

/* C23's, which older headers lack. */
void free_sized(void *block, size_t size);
void free_aligned_sized(void *block, size_t align, size_t size);

static void *allocate_aligned(size_t align, size_t size, void *caller)
{
    return fg_malloc_slowly(size, max_size(align, MALLOC_ALIGN), caller);
}

FG_EXPORT void *aligned_alloc(size_t align, size_t size)
{
    if (!is_power_of_two(align)) {
        errno = EINVAL;
        return NULL;
    }
    return allocate_aligned(align, size, CALLER);
}

/* glibc rounds an odd alignment up. */
FG_EXPORT void *memalign(size_t align, size_t size)
{
    if (align > SIZE_MAX / 2 + 1) {
        errno = EINVAL;
        return NULL;
    }
    if (align > 1)
        align = (size_t)2 << floor_log2(align - 1);
    return allocate_aligned(align, size, CALLER);
}

FG_EXPORT int posix_memalign(void **result, size_t align, size_t size)
{
    if (!is_power_of_two(align) || align < WORD)
        return EINVAL;
    int saved = errno;
    void *block = allocate_aligned(align, size, CALLER);
    errno = saved;
    if (block == NULL)
        return ENOMEM;
    *result = block;
    return 0;
}

FG_EXPORT void *valloc(size_t size)
{
    return allocate_aligned(fg_system_page(), size, CALLER);
}

FG_EXPORT void *pvalloc(size_t size)
{
    size_t pages = round_up(size, fg_system_page());
    return allocate_aligned(fg_system_page(), pages < size ? SIZE_MAX : pages,
                            CALLER);
}

FG_EXPORT void free_sized(void *block, size_t size)
{
    (void)size;
    fg_free(block);
}

FG_EXPORT void free_aligned_sized(void *block, size_t align, size_t size)
{
    (void)align;
    (void)size;
    fg_free(block);
}

FG_EXPORT size_t malloc_usable_size(void *block)
{
    return fg_fault_of(block) == NULL ? fg_usable_size(block)
                                      : fg_gc_size(block);
}

FG_EXPORT int malloc_trim(size_t keep)
{
    int saved = errno;
    fg_lock_heap();
    if (fg_self != NULL)
        fg_empty_cache(&fg_self->cache);
    size_t before = fg_footprint.dirty;
    fg_trim_heap(keep);
    bool released = fg_footprint.dirty < before;
    fg_unlock_heap();
    errno = saved;
    return released;
}

/* Its parameters tune what this allocator does not have.  glibc too reports
 * success for one that it does not know. */
FG_EXPORT int mallopt(int parameter, int value)
{
    (void)parameter;
    (void)value;
    return 1;
}

FG_EXPORT struct mallinfo2 mallinfo2(void)
{
    fg_lock_heap();
    if (fg_self != NULL)
        fg_empty_cache(&fg_self->cache);
    size_t unused = fg_unused_slab_bytes;
    struct mallinfo2 info = {.arena = fg_footprint.used + fg_footprint.dirty,
                             .uordblks = fg_footprint.used - unused,
                             .fordblks = fg_footprint.dirty + unused,
                             .keepcost = fg_footprint.dirty};
    fg_unlock_heap();
    return info;
}

FG_EXPORT struct mallinfo mallinfo(void)
{
    struct mallinfo2 info = mallinfo2();
    return (struct mallinfo){.arena = (int)min_size(info.arena, INT_MAX),
                             .uordblks = (int)min_size(info.uordblks, INT_MAX),
                             .fordblks = (int)min_size(info.fordblks, INT_MAX),
                             .keepcost = (int)min_size(info.keepcost, INT_MAX)};
}

ALSO_AS_LIBC(memalign);
ALSO_AS_LIBC(valloc);
ALSO_AS_LIBC(pvalloc);
