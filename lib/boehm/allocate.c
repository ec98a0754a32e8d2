#include "boehm/collect.h"
#include "boehm/finalizers.h"
#include "boehm/kinds.h"
#include "boehm/lock.h"
#include "boehm/options.h"
#include "boehm/pace.h"
#include "boehm/start.h"
#include "cycle/cycle.h"
#include "heap/settings.h"

#include <errno.h>
#include <string.h>

/* A run is cleared when it is taken, and should still be cached when it is
 * used.
 */
#define RUN (4 * KB)

/* No request is for more, so that sums do not overflow. */
#define LARGEST_OBJECT (SIZE_MAX / 4)

struct request {
    struct cell_kind *kind;
    size_t size; /* with the spare byte, if it has one */
    void **list; /* for several cells; NULL for one */
};

static char *take_small(const struct request *request)
{
    unsigned size_class = cell_class(request->size);
    size_t most = fg_settings.stress != 0 ? 1 : RUN;
    return request->list != NULL
               ? fg_take_cell_list(fg_cells, request->kind, size_class, most,
                                   request->list)
               : fg_take_cell(fg_cells, request->kind, size_class, most);
}

static void clear_large(char *cell)
{
    const struct block *block = block_at(cell);
    if (!block->was_clean)
        memset(cell, 0, block->size);
}

/* It is cleared later, without the lock, unless a flip could take its old
 * contents for a descriptor. */
static char *take_large(const struct request *request)
{
    char *cell = fg_heap_may_grow(request->size)
                     ? fg_new_large_cell(request->kind, request->size)
                     : NULL;
    if (cell == NULL)
        return NULL;
    fg_cells->allocated += cell_size(block_at(cell));
    if (request->kind->scanning == SCAN_BY_VISIT)
        clear_large(cell);
    return cell;
}

/* Blocks that are partly in use cost no memory, so they come before any flip.
 */
static char *take_without_growing(const struct request *request)
{
    unsigned size_class = cell_class(request->size);
    char *cell;
    while ((cell = take_small(request)) == NULL) {
        fg_give_cursor_block(fg_cells, request->kind, size_class, NULL);
        struct block *block = fg_reuse_cell_block(request->kind, size_class);
        if (block == NULL)
            break;
        fg_give_cursor_block(fg_cells, request->kind, size_class, block);
    }
    return cell;
}

static char *take_any(const struct request *request)
{
    if (request->size > LARGEST_CELL)
        return take_large(request);
    char *cell = take_without_growing(request);
    if (cell != NULL || !fg_heap_may_grow(2 * LARGEST_CELL))
        return cell;
    unsigned size_class = cell_class(request->size);
    fg_give_cursor_block(fg_cells, request->kind, size_class,
                         fg_new_cell_block(request->kind, size_class));
    return take_small(request);
}

static char *take_or_flip(const struct request *request)
{
    if (fg_finalizers_hold_files())
        fg_collect_cells();
    fg_pay_for_cells();
    char *cell =
        request->size <= LARGEST_CELL ? take_without_growing(request) : NULL;
    if (cell != NULL)
        return cell;
    bool has_flipped = !fg_cycle_is_on() &&
                       fg_cells_are_overspent(request->size) &&
                       !fg_boehm.should_stop() && fg_collect_some_cells();
    cell = take_any(request);
    if (cell == NULL && !has_flipped && fg_collect_cells())
        cell = take_any(request);
    return cell;
}

static void flip_if_stressed(void)
{
    if (++fg_thread->since_stress < fg_settings.stress)
        return;
    fg_thread->since_stress = 0;
    lock_allocator();
    fg_collect_some_cells();
    unlock_allocator();
    fg_attend_to_finalizers();
}

/* A finalizer may use the list that is being refilled, so finalizers run before
 * anything is taken. */
static FG_NOINLINE char *obtain(const struct request *request)
{
    int saved = errno;
    fg_attend_to_finalizers();
    char *cell = request->size <= LARGEST_CELL ? take_small(request) : NULL;
    if (cell == NULL) {
        lock_allocator();
        cell = take_or_flip(request);
        fg_note_heap_size();
        unlock_allocator();
    }
    if (cell != NULL && request->size > LARGEST_CELL) {
        if (request->kind->is_cleared &&
            request->kind->scanning != SCAN_BY_VISIT)
            clear_large(cell);
        if (request->list != NULL) {
            *(any_pointer *)cell = NULL;
            *request->list = cell;
        }
    }
    errno = cell != NULL ? saved : ENOMEM;
    return cell;
}

/* What finalizers hold is free only after they have run, and a further flip. */
static char *fulfil(const struct request *request)
{
    if (UNLIKELY(fg_settings.stress != 0))
        flip_if_stressed();
    char *cell = request->size <= LARGEST_CELL ? take_small(request) : NULL;
    if (LIKELY(cell != NULL) || (cell = obtain(request)) != NULL)
        return cell;
    return GC_should_invoke_finalizers() ? obtain(request) : NULL;
}

static struct cell_kind *kind_numbered(int number)
{
    if ((unsigned)number >= CELL_KINDS || fg_kinds[number].small.find == NULL)
        fg_abort("there is no kind of object with the number %d", number);
    return &fg_kinds[number];
}

static void *run_out_of_memory(size_t size)
{
    fg_warn("flipgc: there is no memory for an object of %zu bytes\n", size);
    errno = ENOMEM;
    return GC_oom_fn(size);
}

static FG_NOINLINE void *allocate_slowly(size_t size, int kind)
{
    char *cell = NULL;
    if (enter_boehm() && size <= LARGEST_OBJECT)
        cell = fulfil(
            &(struct request){kind_numbered(kind), size + fg_spare_byte, NULL});
    return cell != NULL ? cell : run_out_of_memory(size);
}

/* Class 0 is always empty, and so are all classes for an inactive thread. */
FG_INLINE void *allocate(size_t size, int kind)
{
    if (LIKELY(size < FINE_CELL && (unsigned)kind < CELL_KINDS)) {
        size_t granules = (size + fg_spare_byte + GRANULE - 1) / GRANULE;
        struct cell_cursor *cursor = &fg_cells->cursors[kind][granules];
        if (LIKELY(cursor->free < cursor->limit))
            return bump_cell(cursor, granules * GRANULE);
    }
    return allocate_slowly(size, kind);
}

void *GC_malloc(size_t size)
{
    return allocate(size, NORMAL);
}
ALIAS(GC_malloc_ignore_off_page, GC_malloc);
ALIAS(GC_malloc_stubborn, GC_malloc);

void *GC_malloc_atomic(size_t size)
{
    return allocate(size, ATOMIC);
}
ALIAS(GC_malloc_atomic_ignore_off_page, GC_malloc_atomic);

void *GC_malloc_uncollectable(size_t size)
{
    return allocate(size, UNCOLLECTABLE);
}

void *GC_malloc_atomic_uncollectable(size_t size)
{
    return allocate(size, ATOMIC_UNCOLLECTABLE);
}

void *GC_generic_malloc(size_t size, int kind)
{
    return allocate(size, kind);
}
ALIAS(GC_generic_malloc_ignore_off_page, GC_generic_malloc);
ALIAS(GC_generic_malloc_uncollectable, GC_generic_malloc);
ALIAS(GC_generic_or_special_malloc, GC_generic_malloc);
ALIAS(GC_malloc_kind, GC_generic_malloc);
ALIAS(GC_malloc_kind_global, GC_generic_malloc);

/* Here the caller has added the spare byte, and deals with failure. */
FG_EXPORT void GC_generic_malloc_many(size_t size, int kind, void **list)
{
    if (!enter_boehm() || size > LARGEST_OBJECT ||
        fulfil(&(struct request){kind_numbered(kind), size, list}) == NULL)
        *list = NULL;
}

FG_EXPORT void *GC_malloc_many(size_t size)
{
    void *list = NULL;
    if (enter_boehm() && size <= LARGEST_OBJECT)
        GC_generic_malloc_many(size + fg_spare_byte, NORMAL, &list);
    return list;
}

/* Blocks start on pages, and rounding a multiple of `align` up to its class
 * leaves it a multiple. */
FG_EXPORT void *GC_memalign(size_t align, size_t size)
{
    if (align <= GRANULE)
        return GC_malloc(size);
    if (!enter_boehm() || !is_power_of_two(align) || align > PAGE ||
        size > LARGEST_OBJECT)
        return run_out_of_memory(size);
    size_t rounded = round_up(max_size(size + fg_spare_byte, 1), align);
    return GC_malloc(rounded - fg_spare_byte);
}

FG_EXPORT int GC_posix_memalign(void **result, size_t align, size_t size)
{
    if (!is_power_of_two(align) || align < WORD)
        return EINVAL;
    void *object = GC_memalign(align, size);
    if (object == NULL)
        return ENOMEM;
    *result = object;
    return 0;
}
