/* The calls that make objects, when the inline allocator could not. */
#include "api/calls.h"

#include "api/misnomer.h"
#include "api/objects.h"
#include "heap/settings.h"
#include "heap/types.h"
#include "os/resident.h"
#include "space/object.h"

#include <errno.h>
#include <string.h>

bool fg_has_allocated;

/* A flip has to know of ambiguous words before the first one exists. */
static void announce(uint64_t header)
{
    fg_has_allocated = true;
    fg_generations.has_untyped |=
        fg_type(header_type(header))->has_ambiguous_words;
}

void *fg_new_object(struct request *request)
{
    if (!start_library())
        return NULL;
    if (UNLIKELY(!fg_has_allocated ||
                 (header_kind(request->header) == UNTYPED &&
                  !fg_generations.has_untyped))) {
        fg_lock_heap();
        announce(request->header);
        fg_unlock_heap();
    }
    return fg_allocate(request);
}

static uint64_t resolve(struct gc_site_ *site, size_t type_size)
{
    const struct gc_type_ *declaration = fg_find_declaration(site, type_size);

    /* Its objects may outlive the program's use of the library. */
    if (declaration != NULL && declaration->trace != NULL)
        fg_keep_loaded(declaration);
    fg_lock_heap();
    unsigned known_types = fg_type_count();
    uint64_t header = fg_resolve_site(site, declaration, type_size);
    if (declaration == NULL && fg_type_count() != known_types &&
        (fg_settings.verify || fg_settings.log))
        fg_warn_of_misnomer(site, type_size);
    if (header != 0)
        announce(header);
    __atomic_store_n(&site->header, header, __ATOMIC_RELEASE);
    fg_unlock_heap();
    return header;
}

void *fg_gc_allocate_(struct gc_site_ *site, size_t type_size, size_t align,
                      size_t size)
{
    uint64_t header = __atomic_load_n(&site->header, __ATOMIC_ACQUIRE);
    if (header == 0 && start_library())
        header = resolve(site, type_size);

    /* With no memory for its type, an untyped object is the safe one. */
    if (header == 0)
        header = UNTYPED_HEADER;
    return fg_new_object(
        &(struct request){.size = size, .align = align, .header = header});
}

void *fg_gc_aligned_alloc(size_t align, size_t size)
{
    if (!is_power_of_two(align)) {
        errno = EINVAL;
        return NULL;
    }
    return fg_new_object(&(struct request){.size = size,
                                           .align = max_size(align, 2 * WORD),
                                           .header = UNTYPED_HEADER});
}

void *fg_gc_malloc_atomic(size_t size)
{
    return fg_new_object(&(struct request){
        .size = size, .align = 2 * WORD, .header = ATOMIC_HEADER});
}

char *fg_gc_strdup(const char *string)
{
    if (string == NULL) {
        errno = EINVAL;
        return NULL;
    }
    struct request request = {.size = strlen(string) + 1,
                              .align = WORD,
                              .header = ATOMIC_HEADER,
                              .arguments = {string}};
    char *copy = fg_new_object(&request);
    return copy != NULL ? memcpy(copy, string, request.size) : NULL;
}

/* What was asked for is not kept, so the address has to vouch for it. */
static size_t alignment_of(const char *object)
{
    size_t natural = (uintptr_t)object & -(uintptr_t)object;
    const struct block *block = block_at(object);
    if (block->role == LARGE)
        return min_size(natural, (size_t)1 << floor_log2(
                                     2 * (size_t)(object - block->start) - 1));
    if ((*header_of(object) & ANCHORED) != 0)
        return min_size(natural, PAGE);
    return (*header_of(object) & ALIGN16) != 0 ? 2 * WORD : WORD;
}

static uint64_t header_for_size(const char *object, size_t size)
{
    if (has_flag(object, HEADERLESS))
        return UNTYPED_HEADER;
    const struct type *type = fg_type(header_type(*header_of(object)));
    if (!type->is_open_ended || size <= type->head)
        return fg_resizable_header(*header_of(object));
    fg_lock_heap();
    uint64_t header = fg_header_for_growth(type);
    if (header != 0)
        announce(header);
    fg_unlock_heap();
    return header != 0 ? header : UNTYPED_HEADER;
}

/* A trace function reads all of the struct that it is for. */
static size_t least_size(uint64_t header)
{
    return header_kind(header) == TRACED ? fg_type(header_type(header))->head
                                         : 0;
}

/* Slack makes growth by small steps take linear time. */
void *fg_resize_object(void *object, size_t size)
{
    bool is_malloced = has_flag(object, HEADERLESS);
    uint64_t header = header_for_size(object, size);
    size_t had = fg_object_size(object);
    size = max_size(size, least_size(header));
    if (!is_malloced &&
        header_type(header) == header_type(*header_of(object)) &&
        fg_resize_in_place(object, size))
        return fg_renew(object);
    char *resized = fg_new_object(&(struct request){
        .size = size,
        .align = is_malloced ? 2 * WORD : alignment_of(object),
        .slack = size > had ? excess(had + had / 4, size) : 0,
        .header = header,
        .arguments = {object}});
    return resized != NULL ? memcpy(resized, object, min_size(size, had))
                           : NULL;
}

void *fg_gc_realloc(void *object, size_t size)
{
    if (object == NULL)
        return fg_gc_aligned_alloc(2 * WORD, size);
    if (!has_flag(object, IN_USE) ||
        (!has_flag(object, HEADERLESS) &&
         header_type(*header_of(object)) == WEAK_TYPE)) {
        errno = EINVAL;
        return NULL;
    }
    return fg_resize_object(object, size);
}

size_t fg_gc_size(const void *object)
{
    return has_flag(object, IN_USE) ? fg_object_size(object) : 0;
}

void fg_gc_free(void *object)
{
    if (has_flag(object, HEADERLESS))
        fg_malloc_hooks.free(object);
}

gc_exhausted_fn fg_gc_on_exhausted(gc_exhausted_fn handler)
{
    return __atomic_exchange_n(&fg_exhausted_handler, handler,
                               __ATOMIC_ACQ_REL);
}
