#include "reclaim/marker.h"

#include "heap/settings.h"
#include "os/maps.h"
#include "space/fixed.h"
#include "space/object.h"
#include "space/unaligned.h"

/* The most that one step reads, and the most that it asks the kernel about. */
#define PIECE (32 * KB)
#define SPARSE_PIECE (64 * MB)

#define MAY_BE_SPARSE (256 * KB)

/* Slots are fetched into the cache this many at a time. */
enum { BATCH = 32 };

void fg_queue_area(struct marker *marker, struct area area)
{
    marker->has_failed |= !APPEND(marker->areas, area);
}

/* A smaller slot holds no whole page, and so cannot have been protected. */
FG_INLINE void queue(struct marker *marker, const char *object, size_t size)
{
    if (UNLIKELY(size >= PAGE))
        fg_queue_area(marker,
                      (struct area){{(char *)object, (char *)object + size},
                                    size >= MAY_BE_SPARSE});
    else if (LIKELY(marker->slots.length <
                    marker->slots.region.mapped / sizeof object))
        marker->slots.items[marker->slots.length++] = object;
    else
        marker->has_failed |= !APPEND(marker->slots, object);
}

void fg_queue_block(struct marker *marker, const char *object)
{
    if (has_flag(object, HEADERLESS) && fg_find_object(object) == object)
        queue(marker, object, fg_object_bytes(object));
}

FG_INLINE void reach(struct marker *marker, const char *object, size_t size)
{
    if ((*word_for(&marker->reached, object) & bit_for(object)) != 0)
        return;
    add_member(&marker->reached, object);
    marker->reached_bytes += size;
    queue(marker, object, size);
}

static FG_NOINLINE void follow_slowly(struct marker *marker,
                                      const char *address)
{
    const char *object =
        has_flag(address, HEADERLESS) ? fg_find_object(address) : NULL;
    if (object != NULL)
        reach(marker, object, fg_object_bytes(object));
}

FG_INLINE void follow(uint64_t pointer, void *context)
{
    size_t offset = pointer - (uintptr_t)fg_heap.base;
    uint32_t size = slot_size_at(offset);
    if (LIKELY(size != 0))
        reach(context, (const char *)pointer - offset_in_slab(offset) % size,
              size);
    else
        follow_slowly(context, (const char *)pointer);
}

static FG_NOINLINE void follow_tagged(struct marker *marker, uint64_t pointer)
{
    size_t before = marker->reached_bytes;
    follow(pointer, marker);
    marker->tagged_bytes += marker->reached_bytes - before;
}

FG_INLINE void scan(struct marker *marker, const any_word *words, size_t count)
{
    const uint64_t mask = fg_settings.tagged_pointers ? ADDRESS_BITS : ~0UL;
    const uintptr_t base = (uintptr_t)fg_heap.base;
    const size_t size = fg_heap.size;
    struct sighting sighting = glance_at(words, count);
    for (size_t i = 0; sighting.aligned && i < count; i++) {
        uint64_t word = __atomic_load_n(&words[i], __ATOMIC_RELAXED);
        if (word - base < size)
            follow(word, marker);
        else if (UNLIKELY((word & mask) - base < size))
            follow_tagged(marker, word & mask);
    }
    if (sighting.unaligned)
        each_unaligned_pointer(words, count, follow, marker);
    marker->work += count * WORD;
}

/* The slab may have been freed since, and its pages put to another use. */
FG_INLINE size_t size_to_scan(const char *slot)
{
    if (!has_flag(slot, HEADERLESS))
        return 0;
    const struct block *slab = block_at(slot);
    size_t size = slab->role == SLAB ? slot_size(slab->size_class) : PAGE;
    return size < PAGE && slot + size <= slab->end ? size : 0;
}

static void scan_slots(struct marker *marker)
{
    const char *batch[BATCH];
    size_t count = min_size(marker->slots.length, BATCH);
    for (size_t i = 0; i < count; i++) {
        batch[i] = marker->slots.items[--marker->slots.length];
        __builtin_prefetch(batch[i]);
        __builtin_prefetch(batch[i] + 63);
        __builtin_prefetch(&block_at(batch[i])->role);
    }
    for (size_t i = 0; i < count; i++)
        scan(marker, (const any_word *)batch[i], size_to_scan(batch[i]) / WORD);
    marker->work += count * COST_OF_A_BLOCK;
}

static void scan_copy(const any_word *copy, size_t count, const char *origin,
                      void *marker)
{
    (void)origin;
    scan(marker, copy, count);
}

static bool queue_written_part(struct range part, void *marker)
{
    fg_queue_area(marker, (struct area){part, false});
    return true;
}

static void scan_piece(struct marker *marker)
{
    struct area *area = &marker->areas.items[marker->areas.length - 1];
    struct area piece = *area;
    size_t most = area->is_sparse ? SPARSE_PIECE : PIECE;
    if (range_size(area->range) > most)
        piece.range.end = area->range.start += most;
    else
        marker->areas.length--;
    marker->work += COST_OF_A_SYSTEM_CALL;
    marker->has_failed |=
        piece.is_sparse
            ? !fg_each_written_part(&(struct mapping){.readable = true},
                                    piece.range, queue_written_part, marker)
            : !fg_peek(piece.range, scan_copy, marker);
}

bool fg_scan_queued(struct marker *marker)
{
    if (marker->slots.length != 0)
        scan_slots(marker);
    else if (marker->areas.length != 0)
        scan_piece(marker);
    else
        return false;
    return true;
}

void fg_reset_marker(struct marker *marker)
{
    fg_empty_bitmap(&marker->reached);
    TRIM(marker->slots, 0);
    TRIM(marker->areas, 0);
    marker->slots.length = marker->areas.length = 0;
    marker->reached_bytes = marker->tagged_bytes = marker->work = 0;
    marker->has_failed = false;
}
