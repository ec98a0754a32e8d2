#include "alloc/allocate.h"

#include "barrier/barrier.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "heap/types.h"
#include "os/memory.h"
#include "os/sanitizer.h"
#include "policy/idle.h"
#include "space/bump.h"
#include "space/index.h"
#include "space/large.h"
#include "world/world.h"

#include <errno.h>
#include <string.h>

#define LARGEST_ANCHOR (4 * KB)

/* A thread looks at the clock after so many bytes. */
#define BETWEEN_LOOKS (8 * KB)

/* FLIPGC_VERIFY gives so many objects a block each between two flips, so that a
 * pinned neighbour does not keep a stale pointer from trapping.  Those that
 * stay pinned waste their blocks, up to a limit. */
#define SOLITARY_BYTES (2 * MB)
#define MOST_WASTED (32 * MB)

static bool is_large(const struct request *request)
{
    return request->size > LARGEST_MOVABLE || request->align > LARGEST_ANCHOR;
}

/* A multiple of the alignment lets the next such object follow with no padding,
 * which no account would see. */
static size_t bytes_for(const struct request *request)
{
    return round_up(WORD + max_size(request->size, 1),
                    max_size(request->align, WORD));
}

static size_t most_bytes_for(const struct request *request)
{
    return bytes_for(request) + excess(request->align, WORD);
}

FG_INLINE char *bump(struct cursor *cursor, const struct request *request)
{
    char *object =
        align_up(cursor->free + WORD, max_size(request->align, WORD));
    size_t bytes = bytes_for(request);
    uint64_t placement = request->align > 2 * WORD ? ANCHORED
                         : request->align > WORD   ? ALIGN16
                                                   : 0;
    write_filler(cursor->free, object - WORD);
    *header_of(object) = request->header + placement + bytes;
    fg_self->allocated += (size_t)(object - WORD + bytes - cursor->free);
    cursor->free = object - WORD + bytes;
    *state_at(object) = (uint8_t)start_bits(object);

    /* The address must be in a register before this thread can be stopped. */
    __asm__ volatile("" : "+r"(object) : : "memory");
    return fg_self->newest = object;
}

static struct cursor *cursor_for(size_t bytes)
{
    return bytes <= SMALL_OBJECT ? &fg_self->small : &fg_self->medium;
}

static bool counts_every_allocation(void)
{
    return fg_settings.stress != 0 || fg_settings.verify;
}

/* Hands the small cursor's run to the inline allocator. */
static void publish_run(void)
{
    gc_thread_.free = fg_self->small.free;
    gc_thread_.top_of_space = counts_every_allocation()
                                  ? fg_self->small.free
                                  : fg_self->small.top_of_space;
}

/* Only the padding that is needed counts, so that an aligned object fits the
 * gap that one like it has left. */
static size_t padded_bytes(const struct cursor *cursor,
                           const struct request *request)
{
    size_t padding = -((uintptr_t)cursor->free + WORD) &
                     (max_size(request->align, WORD) - 1);
    return padding + bytes_for(request);
}

/* Between survivors this runs for every few objects, so it is all in line. */
FG_INLINE char *bump_in_own_blocks(const struct request *request)
{
    struct cursor *cursor = &fg_self->small;
    char *object = NULL;
    fg_catch_up(fg_self, &gc_thread_);
    if (!gap_holds(cursor, padded_bytes(cursor, request)))
        cursor = cursor_for(most_bytes_for(request));
    for (size_t bytes;;) {
        if (gap_holds(cursor, bytes = padded_bytes(cursor, request))) {
            if (cursor == &fg_self->medium &&
                header_type(request->header) == ATOMIC_TYPE)
                extend_run_unzeroed(cursor, bytes);
            else
                extend_run(cursor, bytes);
            object = bump(cursor, request);
            break;
        }
        if (!fg_enter_next_gap(cursor, bytes_for(request)))
            break;
    }
    publish_run();
    return object;
}

/* The filler is a header for an overrun to hit. */
static void leave_alone(struct cursor *cursor)
{
    write_filler(cursor->free, cursor->gap_end);
    cursor->free = cursor->gap_end;
    fg_leave_block(cursor);
    publish_run();
}

/* The tightest free runs are used first, which saves the wide ones for large
 * objects.  But a nursery takes only a few blocks before the next flip lists
 * them again, and would go through the same full ones for ever.
 * FLIPGC_VERIFY can make only whole blocks trap, so it has small, new ones. */
static struct block *next_block(size_t bytes, bool last_resort)
{
    bool verifies = fg_settings.verify;
    struct block *block = verifies || !fg_allocation_recycles()
                              ? NULL
                              : fg_take_recyclable(bytes, fg_heap.has_barrier);
    if (block == NULL)
        block =
            fg_new_bump_block(bytes, verifies ? 0 : fg_self->next_block_size);
    if (block == NULL && last_resort)
        block = fg_take_recyclable(0, true);
    if (block == NULL)
        return NULL;
    fg_make_young(block, block_size(block) - block->live);
    fg_generations.stepped_over += block->live;
    return block;
}

/* Ambiguous words need to know where objects start.  A program that was built
 * with an older header does not say, and one step of a cycle could then meet
 * thousands of blocks that have to be walked. */
static void leave_block(struct cursor *cursor)
{
    struct block *block = cursor->block;
    fg_leave_block(cursor);
    if (block == NULL || !fg_generations.has_untyped)
        return;
    if (gc_index_.site_bias == 0)
        __atomic_store_n(&gc_index_.site_bias, gc_index_.bias,
                         __ATOMIC_RELAXED);
    if (fg_settings.max_pause != 0)
        fg_index_block(block);
}

/* A thread's first blocks are small, since many threads allocate little. */
static void *attempt_bump(struct request *request, bool last_resort)
{
    size_t bytes = most_bytes_for(request);
    struct cursor *cursor = cursor_for(bytes);
    char *object;
    while ((object = bump_in_own_blocks(request)) == NULL) {
        struct block *block = next_block(bytes, last_resort);
        if (block == NULL)
            return NULL;
        fg_self->next_block_size =
            min_size(2 * fg_self->next_block_size, BLOCK_SIZE);
        leave_block(cursor);
        fg_enter_block(cursor, block);
        publish_run();
    }
    if (fg_settings.verify && fg_generations.spent < SOLITARY_BYTES &&
        fg_footprint.used < fg_totals.live + MOST_WASTED &&
        cursor->block != NULL && !last_resort)
        leave_alone(cursor);
    return object;
}

static void *attempt_large(struct request *request, bool last_resort)
{
    if (request->size > PTRDIFF_MAX / 2 || request->align > PTRDIFF_MAX / 2)
        return NULL;
    char *object =
        fg_new_large_object(round_up(max_size(request->size, 1), WORD),
                            request->align, last_resort ? 0 : request->slack);
    if (object != NULL) {
        fg_catch_up(fg_self, &gc_thread_);
        fg_self->allocated += fg_object_bytes(object);
        fg_self->newest = object;
        FOR_EACH_HOOK (hooks, on_large_object)
            hooks->on_large_object(object);
    }
    return object;
}

/* Pages that are zero already are not written, since they may have no memory
 * behind them. */
static void zero_sparingly(char *start, const char *end)
{
    static const char zeros[PAGE];
    for (size_t size; start < end; start += size) {
        size = min_size(PAGE - (uintptr_t)start % PAGE, (size_t)(end - start));
        if (*(any_word *)start != 0 || memcmp(start, zeros, size) != 0)
            memset(start, 0, size);
    }
}

/* With huge pages an object takes all of its size however little of it is
 * touched.  That is risked only up to what the small objects take. */
static void choose_page_size(const struct block *block)
{
    struct range huge = {align_up(block->start, HUGE_PAGE),
                         align_down(block->end, HUGE_PAGE)};
    if (huge.start < huge.end)
        fg_advise_huge_pages(huge, fg_large_space.bytes <= fg_bump_space.bytes);
}

/* This is slow, so it is done without the lock.  Until the header says more, a
 * flip takes the object to hold no pointers. */
static void initialize_large(char *object, uint64_t header)
{
    const struct block *block = block_at(object);
    if (block->was_clean)
        choose_page_size(block);
    else if (header_type(header) != ATOMIC_TYPE)
        zero_sparingly(object, object + block->size);
    __atomic_store_n(header_of(object), header, __ATOMIC_RELEASE);
}

/* A thread that allocates little may not need the lock for minutes. */
static bool should_ask_policy(void)
{
    uint64_t allocated = fg_self->allocated;
    if (allocated - fg_self->at_last_look < BETWEEN_LOOKS)
        return false;
    fg_self->at_last_look = allocated;
    return fg_look_may_be_due();
}

static void *allocate(struct request *request)
{
    char *object = NULL;
    if (is_large(request)) {
        request->attempt = attempt_large;
        object = fg_obtain(request);
        if (object != NULL)
            initialize_large(object, request->header);
        return object;
    }

    /* A small object has nowhere to note its slack, which so becomes its own.
     */
    request->size = min_size(request->size + request->slack, LARGEST_MOVABLE);
    if (!counts_every_allocation() && !should_ask_policy()) {
        defer_stops();
        object = bump_in_own_blocks(request);
        allow_stops();
    }
    request->attempt = attempt_bump;
    return object != NULL ? object : fg_obtain(request);
}

/* A thread that is exiting keeps its record, and so its run, until a flip finds
 * it gone: its destructors may allocate much. */
void *fg_allocate(struct request *request)
{
    if (LIKELY(fg_self != NULL) || fg_begin_call() != NULL)
        return allocate(request);
    errno = ENOMEM;
    return NULL;
}

/* With the lock no flip can scan what is not zeroed yet, or miss the fence. */
static void set_large_size(struct block *block, size_t size)
{
    size_t kept = min_size(size, block->size);
    fg_lock_heap();
    block->size = round_up(size, WORD);
    block->is_fenced = false;
    if (fg_sanitized)
        fg_unpoison((struct range){block->object, block->end});
    memset(block->object + kept, 0, block->size - kept);
    FOR_EACH_HOOK (hooks, on_large_object)
        hooks->on_large_object(block->object);
    fg_unlock_heap();
}

bool fg_resize_in_place(char *object, size_t size)
{
    struct block *block = block_at(object);
    size_t room = block->role == LARGE
                      ? (size_t)(end_of_objects(block) - WORD - object)
                      : header_payload(*header_of(object));
    if (size > room || size < room - room / 3)
        return false;
    if (block->role == LARGE)
        set_large_size(block, size);
    else
        memset(object + size, 0, room - size);
    return true;
}

void *fg_renew(char *object)
{
    if (!fg_heap.has_barrier || holds_no_pointers(*header_of(object)))
        return object;
    if (fg_begin_call() == NULL) {
        errno = ENOMEM;
        return NULL;
    }
    defer_stops();
    fg_catch_up(fg_self, &gc_thread_);
    fg_self->newest = object;
    fg_remember_object(object);
    allow_stops();
    fg_end_call();
    return object;
}
