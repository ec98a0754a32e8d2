#include "reclaim/watch.h"

#include "os/lock.h"
#include "os/stack.h"
#include "reclaim/marker.h"
#include "roots/process.h"
#include "roots/registered.h"
#include "space/given-up.h"
#include "space/large-fixed.h"
#include "space/tags.h"

/* A mapping of this size may be a cache that has nothing to do with malloc. */
#define LARGE_ROOT (16 * MB)

/* Enough of a stack for the registers and the innermost frames. */
#define TOP_OF_STACK 512

/* Each begins when the marker has run dry.  Most watches end among the roots,
 * of which the large ones come last. */
enum phase { IDLE, LISTING_ROOTS, ROOTS, EXEMPT_BLOCKS, COUNTING };

static FG_UNSCANNED struct watch {
    enum phase phase;
    size_t goal; /* the bytes to reach */
    size_t work_limit;
    char *cursor; /* of the phases that walk the heap */
    struct marker marker;
    VECTOR(struct range) large_roots;
    struct bitmap exempt;
    struct bitmap missed;
    struct bitmap missed_before;
    struct estimate estimate;
} watch;

void fg_begin_watch(size_t tolerance)
{
    watch.phase = LISTING_ROOTS;
    watch.goal = excess(fixed_bytes_in_use(), tolerance);
    watch.estimate = (struct estimate){0, 0, 0, 0};
}

bool fg_is_watching(void)
{
    return watch.phase != IDLE;
}

static bool cover_heap(void)
{
    if (watch.missed.span != fg_heap.size ||
        watch.marker.reached.span != fg_heap.size)
        watch.marker.has_failed |= !fg_cover_heap(&watch.exempt) ||
                                   !fg_cover_heap(&watch.missed) ||
                                   !fg_cover_heap(&watch.marker.reached);
    return !watch.marker.has_failed;
}

void fg_exempt_from_watch(const void *block)
{
    if (cover_heap()) {
        add_member(&watch.marker.reached, block);
        add_member(&watch.exempt, block);
    }
}

static bool note_root(const struct mapping *mapping, struct range range,
                      void *unused)
{
    (void)unused;
    if (!mapping->readable || mapping->shared)
        return true;
    if (range_size(range) >= LARGE_ROOT)
        return APPEND(watch.large_roots, range);
    fg_queue_area(&watch.marker, (struct area){range, true});
    return true;
}

/* The next block in use, or NULL at the heap's end. */
static struct block *next_block(void)
{
    char *end = fg_heap.base + fg_heap.size;
    while (watch.cursor < end && !has_flag(watch.cursor, IN_USE))
        watch.cursor += PAGE;
    if (watch.cursor >= end)
        return NULL;
    struct block *block = block_at(watch.cursor);
    watch.cursor = block->end;
    watch.marker.work += COST_OF_A_BLOCK;
    return block;
}

static void queue_exempt(const struct block *block)
{
    struct range rest = starts_of(block);
    for (char *object; (object = fg_first_member(&watch.exempt, rest)) != NULL;
         rest.start = object + GRANULE)
        fg_queue_block(&watch.marker, object);
}

static void note_seal(const any_word *copy, size_t count, const char *slot,
                      void *is_free)
{
    *(bool *)is_free =
        count < 2 || copy[1] == seal_for((void *)slot, (void *)copy[0]);
}

/* A slot that holds a whole page may have been protected behind libc's back. */
static bool is_in_use(const struct block *block, char *object, size_t size)
{
    if (block->role != SLAB)
        return true;
    if (size < PAGE)
        return !is_free_slot(object);
    bool is_free = true;
    fg_peek((struct range){object, object + sizeof(struct free_slot)},
            note_seal, &is_free);
    watch.marker.work += COST_OF_A_SYSTEM_CALL;
    return !is_free;
}

static void count_missed(const struct block *block)
{
    struct objects objects = objects_of(block);
    for (char *at = objects.first; at < objects.end; at += objects.size) {
        watch.marker.work += COST_OF_A_BLOCK / 8;
        if (is_member(&watch.marker.reached, at) || is_given_up(at) ||
            !is_in_use(block, at, objects.size))
            continue;
        add_member(&watch.missed, at);
        watch.estimate.missed += objects.size;
        if (is_member(&watch.missed_before, at))
            watch.estimate.lost += objects.size;
    }
}

/* False when there is nothing left to do. */
static bool step(void)
{
    if (fg_scan_queued(&watch.marker))
        return true;
    if (watch.large_roots.length != 0) {
        struct range root = watch.large_roots.items[--watch.large_roots.length];
        fg_queue_area(&watch.marker, (struct area){root, true});
        return true;
    }
    struct block *block = watch.phase >= EXEMPT_BLOCKS ? next_block() : NULL;
    if (block == NULL && watch.phase == COUNTING)
        return false;
    if (block == NULL) {
        watch.phase++;
        watch.cursor = fg_heap.base;
    } else if (watch.phase == EXEMPT_BLOCKS) {
        queue_exempt(block);
    } else if (is_fixed(block)) {
        count_missed(block);
    }
    return true;
}

static void finish(bool is_counted)
{
    struct bitmap older = watch.missed_before;
    watch.missed_before = watch.missed;
    watch.missed = older;
    if (!is_counted)
        watch.estimate.missed = watch.estimate.lost = 0;
    watch.estimate.work = watch.marker.work;
    watch.large_roots.length = 0;
    fg_weigh_tags(watch.marker.tagged_bytes, watch.marker.reached_bytes);
    fg_empty_bitmap(&watch.missed);
    fg_empty_bitmap(&watch.exempt);
    fg_reset_marker(&watch.marker);
    watch.phase = IDLE;
}

/* A thread's registers show only at times like this. */
static void work_aside(void *unused, char *left_at)
{
    struct marker *marker = &watch.marker;
    (void)unused;
    if (watch.phase == LISTING_ROOTS) {
        fg_begin_process_scan();
        fg_skip_excluded_ranges();
        marker->has_failed |= !fg_each_root_range(note_root, NULL);
        watch.phase = ROOTS;
    }
    fg_queue_area(marker,
                  (struct area){{left_at, left_at + TOP_OF_STACK}, false});
    while (watch.phase != IDLE && marker->work < watch.work_limit) {
        if (!cover_heap() || marker->reached_bytes >= watch.goal)
            finish(false);
        else if (!step())
            finish(true);
    }
    fg_close_pagemap();
    fg_close_peephole();
}

const struct estimate *fg_continue_watch(size_t work)
{
    uint64_t started = fg_now();
    watch.work_limit = watch.marker.work + min_size(work, SIZE_MAX / 2);
    fg_run_aside(work_aside, NULL);
    watch.estimate.time += fg_now() - started;
    return watch.phase == IDLE ? &watch.estimate : NULL;
}
