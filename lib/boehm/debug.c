/* The calls for debugging.  An object from one of them is like any other: it
 * has no header with its origin, and no guard bytes. */
#include "boehm/options.h"
#include "space/cell.h"

#define ORIGIN                                                                 \
    __attribute__((unused)) const char *file, __attribute__((unused)) int line

/* NOLINTBEGIN(bugprone-macro-parentheses): it is a definition. */
#define ALLOCATOR(name, plain)                                                 \
    FG_EXPORT void *GC_debug_##name(size_t size, ORIGIN)                       \
    {                                                                          \
        return GC_##plain(size);                                               \
    }
/* NOLINTEND(bugprone-macro-parentheses) */
ALLOCATOR(malloc, malloc)
ALLOCATOR(malloc_stubborn, malloc)
ALLOCATOR(malloc_ignore_off_page, malloc)
ALLOCATOR(malloc_atomic, malloc_atomic)
ALLOCATOR(malloc_atomic_ignore_off_page, malloc_atomic)
ALLOCATOR(malloc_uncollectable, malloc_uncollectable)
ALLOCATOR(malloc_atomic_uncollectable, malloc_atomic_uncollectable)

FG_EXPORT size_t GC_debug_header_size;

FG_EXPORT size_t GC_get_debug_header_size(void)
{
    return 0;
}

FG_EXPORT void *GC_debug_malloc_replacement(size_t size)
{
    return GC_malloc(size);
}

FG_EXPORT void *GC_debug_generic_or_special_malloc(size_t size, int kind,
                                                   ORIGIN)
{
    return GC_generic_malloc(size, kind);
}

FG_EXPORT void *GC_debug_gcj_malloc(size_t size, void *vtable, ORIGIN)
{
    return GC_gcj_malloc(size, vtable);
}

FG_EXPORT void *GC_debug_realloc(void *object, size_t size, ORIGIN)
{
    return GC_realloc(object, size);
}

FG_EXPORT void *GC_debug_realloc_replacement(void *object, size_t size)
{
    return GC_realloc(object, size);
}

FG_EXPORT char *GC_debug_strdup(const char *text, ORIGIN)
{
    return GC_strdup(text);
}

FG_EXPORT char *GC_debug_strndup(const char *text, size_t most, ORIGIN)
{
    return GC_strndup(text, most);
}

FG_EXPORT void GC_debug_free(void *object)
{
    GC_free(object);
}

static void report_different_objects(void *first, void *second)
{
    fg_abort("GC_same_obj: %p and %p are not in one object", first, second);
}

static void report_bad_pointer(void *address)
{
    fg_abort("the pointer %p has failed a check", address);
}

FG_EXPORT void (*GC_same_obj_print_proc)(void *first, void *second) =
    report_different_objects;
FG_EXPORT object_fn *GC_is_visible_print_proc = report_bad_pointer;
FG_EXPORT object_fn *GC_is_valid_displacement_print_proc = report_bad_pointer;

FG_EXPORT void *GC_same_obj(void *first, void *second)
{
    if (cell_around(first) != cell_around(second))
        GC_same_obj_print_proc(first, second);
    return first;
}

FG_EXPORT void *GC_pre_incr(void **pointer, ptrdiff_t bytes)
{
    return *pointer = GC_same_obj((char *)*pointer + bytes, *pointer);
}

FG_EXPORT void *GC_post_incr(void **pointer, ptrdiff_t bytes)
{
    return (char *)GC_pre_incr(pointer, bytes) - bytes;
}

FG_EXPORT void *GC_is_visible(void *slot)
{
    if ((uintptr_t)slot % WORD != 0)
        GC_is_visible_print_proc(slot);
    return slot;
}

FG_EXPORT void *GC_is_valid_displacement(void *address)
{
    if (has_flag(address, IN_USE) && cell_around(address) == NULL)
        GC_is_valid_displacement_print_proc(address);
    return address;
}
