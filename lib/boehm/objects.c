/* The calls that take an object, and those that fill in a new one. */
#include "boehm/kinds.h"
#include "boehm/lock.h"
#include "boehm/options.h"
#include "boehm/start.h"
#include "heap/settings.h"

#include <string.h>

/* What a thread may keep of the cells that it frees. */
#define CACHED_BYTES (128 * KB)

FG_EXPORT void *GC_base(void *address)
{
    return cell_around(address);
}

FG_EXPORT int GC_is_heap_ptr(const void *address)
{
    return has_flag(address, IN_USE);
}

FG_EXPORT size_t GC_size(const void *object)
{
    return has_flag(object, HEADERLESS) ? cell_size(block_at(object)) : 0;
}

FG_EXPORT int GC_get_kind_and_size(const void *object, size_t *size)
{
    if (size != NULL)
        *size = GC_size(object);
    return has_flag(object, HEADERLESS)
               ? (int)kind_of_cells(block_at(object))->number
               : ATOMIC;
}

static _Noreturn void refuse(const char *call, const void *address)
{
    fg_abort("%s was given %p, which is not an object of the collector's", call,
             address);
}

/* A second free does nothing, unless the cell has been handed out again. */
void GC_free(void *object)
{
    char *cell = cell_around(object);
    if (cell == NULL) {
        if (object != NULL && heap_offset(object) >= fg_heap.size)
            refuse("GC_free", object);
        return;
    }
    const struct block *block = block_at(cell);
    if ((fg_settings.ignore_free && !kind_of_cells(block)->is_root) ||
        !enter_boehm())
        return;
    fg_thread->freed += cell_size(block);
    bool is_cached = block->role == CELLS && fg_cache_cell(fg_cells, cell);
    if (LIKELY(is_cached && fg_cells->freed_bytes <= CACHED_BYTES))
        return;
    lock_allocator();
    if (is_cached)
        fg_flush_cell_cache(fg_cells);
    else
        fg_release_cell(cell);
    unlock_allocator();
}

void *GC_realloc(void *object, size_t size)
{
    if (object == NULL)
        return GC_malloc(size);
    if (size == 0) {
        GC_free(object);
        return NULL;
    }
    if (cell_around(object) != object)
        refuse("GC_realloc", object);
    const struct block *block = block_at(object);
    const struct cell_kind *kind = kind_of_cells(block);
    size_t old_size = cell_size(block);
    if (size <= old_size - fg_spare_byte && size >= old_size / 2) {
        if (kind->is_cleared)
            memset((char *)object + size, 0, old_size - size);
        return object;
    }
    void *copy = GC_generic_malloc(size, (int)kind->number);
    if (copy != NULL) {
        memcpy(copy, object, min_size(size, old_size));
        GC_free(object);
    }
    return copy;
}

char *GC_strndup(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    char *copy = GC_malloc_atomic(length + 1);
    if (copy != NULL) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

char *GC_strdup(const char *text)
{
    return text != NULL ? GC_strndup(text, SIZE_MAX) : NULL;
}

static size_t saturating_sum(size_t a, size_t b)
{
    return a + b < a ? SIZE_MAX : a + b;
}

/* A cell with `trailer` more bytes at its end, which do for the spare byte.
 * Stores their address, or NULL if the result is from the program's handler. */
static void *allocate_with_trailer(size_t size, int kind, size_t trailer,
                                   void **place)
{
    enter_boehm();
    char *object =
        GC_generic_malloc(saturating_sum(size, trailer - fg_spare_byte), kind);
    size_t actual = 0;
    *place = GC_get_kind_and_size(object, &actual) == kind
                 ? object + actual - trailer
                 : NULL;
    return object;
}

FG_EXPORT void *GC_malloc_explicitly_typed(size_t size, size_t descriptor)
{
    void *place;
    void *object = allocate_with_trailer(size, TYPED, WORD, &place);
    if (place != NULL)
        *(any_word *)place = descriptor;
    return object;
}
ALIAS(GC_malloc_explicitly_typed_ignore_off_page, GC_malloc_explicitly_typed);

FG_EXPORT void *GC_calloc_explicitly_typed(size_t count, size_t stride,
                                           size_t descriptor)
{
    struct array_layout layout = {count, stride, descriptor};
    size_t size;
    void *place;
    if (__builtin_mul_overflow(count, stride, &size))
        size = SIZE_MAX;
    void *array =
        allocate_with_trailer(size, TYPED_ARRAY, sizeof layout, &place);
    if (place != NULL && size != 0)
        memcpy(place, &layout, sizeof layout);
    return array;
}

void *GC_gcj_malloc(size_t size, void *vtable)
{
    if (GC_gcj_kind == 0)
        fg_abort("GC_gcj_malloc was called before GC_init_gcj_malloc");
    void **object = GC_generic_malloc(size, GC_gcj_kind);
    if (object != NULL)
        *object = vtable;
    return object;
}
ALIAS(GC_gcj_malloc_ignore_off_page, GC_gcj_malloc);

FG_EXPORT void *GC_finalized_malloc(size_t size,
                                    const struct GC_finalizer_closure *closure)
{
    void *object = GC_malloc(size);
    GC_register_finalizer_no_order(object, closure->proc, closure->cd, NULL,
                                   NULL);
    return object;
}
