/* libflipgc's exported functions.  calls.h says why they only pass calls on. */
#include "api/calls.h"

#include "heap/types.h"
#include "weak/weak.h"

#include <string.h>

extern FG_EXPORT const struct calls flipgc_calls_ __attribute__((weak));

const struct malloc_hooks fg_malloc_hooks = {NULL, NULL, NULL, NULL};

#define CALL(name)                                                             \
    (&flipgc_calls_ != NULL ? flipgc_calls_.gc_##name : fg_gc_##name)

FG_INLINE void *bump_and_index(char *start, uint64_t header, size_t bytes)
{
    return gc_note_start_(gc_bump_(start, header + bytes, bytes),
                          &gc_index_.bias);
}

/* The inline allocator, for 16-byte alignment; NULL if the run is too short.
 * The filler is overwritten by the header unless it is needed. */
FG_INLINE void *bump_aligned(uint64_t header, size_t size)
{
    size_t bytes = round_up(WORD + size, 2 * WORD);
    char *next = gc_thread_.free;
    if (UNLIKELY(size - 1 >= GC_INLINE_MAX_ ||
                 (uintptr_t)next + bytes >= (uintptr_t)gc_thread_.top_of_space))
        return NULL;
    *(any_word *)next = make_header(FILLER, 0) + WORD;
    return bump_and_index(next + (~(uintptr_t)next & WORD), header + ALIGN16,
                          bytes);
}

/* The slow path has to see the first untyped object, and then it sets this. */
static uint64_t untyped_header;

void *gc_malloc(size_t size)
{
    uint64_t header = __atomic_load_n(&untyped_header, __ATOMIC_RELAXED);
    void *object = LIKELY(header != 0) ? bump_aligned(header, size) : NULL;
    if (LIKELY(object != NULL))
        return object;
    object = CALL(aligned_alloc)(2 * WORD, size);
    if (object != NULL && header == 0)
        __atomic_store_n(&untyped_header, UNTYPED_HEADER, __ATOMIC_RELAXED);
    return object;
}

void *gc_malloc_atomic(size_t size)
{
    void *object = bump_aligned(ATOMIC_HEADER, size);
    return LIKELY(object != NULL) ? object : CALL(malloc_atomic)(size);
}

void *gc_calloc(size_t count, size_t size)
{
    return gc_malloc(gc_extent_(0, count, size, 0));
}

void *gc_allocate_(struct gc_site_ *site, size_t type_size, size_t align,
                   size_t size)
{
    uint64_t header = __atomic_load_n(&site->header, __ATOMIC_RELAXED);
    void *object =
        align == 2 * WORD && header != 0 ? bump_aligned(header, size) : NULL;
    return object != NULL ? object
                          : CALL(allocate_)(site, type_size, align, size);
}

void *gc_aligned_alloc(size_t align, size_t size)
{
    return CALL(aligned_alloc)(align, size);
}

char *gc_strdup(const char *string)
{
    size_t size = string != NULL ? strlen(string) + 1 : SIZE_MAX;
    size_t bytes = WORD + round_up(size, WORD);
    char *next = gc_thread_.free;
    if (size > GC_INLINE_MAX_ ||
        (uintptr_t)next + bytes > (uintptr_t)gc_thread_.top_of_space)
        return CALL(strdup)(string);
    return memcpy(bump_and_index(next, ATOMIC_HEADER, bytes), string, size);
}

void *gc_realloc(void *object, size_t size)
{
    return CALL(realloc)(object, size);
}

size_t gc_size(const void *object)
{
    return CALL(size)(object);
}

void gc_free(void *object)
{
    CALL(free)(object);
}

void(gc_visit)(gc_visitor *visitor, void *slot)
{
    visitor->exact(visitor, slot, 1);
}

void gc_visit_cursor_(gc_visitor *visitor, void *slot)
{
    visitor->cursors(visitor, slot, 1);
}

gc_exhausted_fn gc_on_exhausted(gc_exhausted_fn handler)
{
    return CALL(on_exhausted)(handler);
}

gc_frame *gc_frame_top(void)
{
    return gc_thread_.frames;
}

void gc_frame_unwind(gc_frame *top)
{
    gc_thread_.frames = top;
}

gc_frames *gc_frames_new(void)
{
    return CALL(frames_new)();
}

void gc_frames_free(gc_frames *frames)
{
    CALL(frames_free)(frames);
}

gc_frames *gc_frames_switch(gc_frames *next)
{
    return CALL(frames_switch)(next);
}

int gc_add_root(void *slot)
{
    return CALL(add_root)(slot);
}

int gc_remove_root(void *slot)
{
    return CALL(remove_root)(slot);
}

int gc_add_range(const void *start, size_t size)
{
    return CALL(add_range)(start, size);
}

int gc_exclude_range(const void *start, size_t size)
{
    return CALL(exclude_range)(start, size);
}

int gc_remove_range(const void *start)
{
    return CALL(remove_range)(start);
}

int gc_pin(const void *object)
{
    return CALL(pin)(object);
}

int gc_unpin(const void *object)
{
    return CALL(unpin)(object);
}

void gc_will_store_(const volatile void *slot, size_t size)
{
    CALL(will_store_)(slot, size);
}

void gc_remember(const void *object)
{
    CALL(remember)(object);
}

void *gc_copy(void *to, const void *from, size_t size)
{
    return CALL(copy)(to, from, size);
}

int gc_init(unsigned flags)
{
    return CALL(init)(flags);
}

void gc_collect(void)
{
    CALL(collect)();
}

int gc_set_option(gc_option option, size_t value)
{
    return CALL(set_option)(option, value);
}

size_t gc_get_option(gc_option option)
{
    return CALL(get_option)(option);
}

uint64_t gc_get_stat(gc_stat stat)
{
    return CALL(get_stat)(stat);
}

int gc_set_finalizer(void *object, gc_finalizer_fn finalizer, void *data)
{
    return CALL(set_finalizer)(object, finalizer, data);
}

size_t gc_run_finalizers(void)
{
    return CALL(run_finalizers)();
}

gc_weak *gc_weak_new(void *object)
{
    return CALL(ephemeron_new)(object, NULL);
}

gc_weak *gc_ephemeron_new(void *key, void *value)
{
    return CALL(ephemeron_new)(key, value);
}

void *gc_weak_get(const gc_weak *weak)
{
    return CALL(weak_get)(weak);
}

void *gc_weak_value(const gc_weak *weak)
{
    return weak != NULL ? __atomic_load_n(&weak->value, __ATOMIC_RELAXED)
                        : NULL;
}

size_t gc_hash(const void *object)
{
    return CALL(hash)(object);
}

int gc_why(const void *object, FILE *stream)
{
    return CALL(why)(object, stream);
}

int gc_census(FILE *stream)
{
    return CALL(census)(stream);
}
