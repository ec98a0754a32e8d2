#include "roots/process.h"

#include "containers/ranges.h"
#include "heap/settings.h"
#include "os/sanitizer.h"

extern FG_HIDDEN char __start_flipgc_unscanned[], __stop_flipgc_unscanned[];

static struct {
    range_set holes;
    range_set stack_tops; /* last bytes of holes that start with a mapping */
    bool is_incomplete;
} skipped;

void fg_begin_process_scan(void)
{
    skipped.holes.length = skipped.stack_tops.length = 0;
    skipped.is_incomplete = false;
}

/* A range may have been excluded because reading it has effects. */
void fg_skip_in_process(struct range range)
{
    if (range.start != NULL)
        skipped.is_incomplete |= !APPEND(skipped.holes, range);
    else if (range.end != NULL)
        skipped.is_incomplete |= !APPEND(
            skipped.stack_tops, (struct range){range.end - 1, range.end});
}

static struct range above_stacks(struct range mapping)
{
    const struct range *top;
    while ((top = fg_range_from(&skipped.stack_tops, mapping.start)) != NULL &&
           top->end <= mapping.end)
        mapping.start = top->end;
    return mapping;
}

/* The lowest hole that overlaps `part`, or an empty one at its end. */
static struct range next_hole(struct range part)
{
    struct range own = fg_own_memory_in(part);
    const struct range *hole = fg_range_from(&skipped.holes, part.start);
    return hole != NULL && hole->start < own.start ? *hole : own;
}

static bool take_part(struct range part, void *scan)
{
    return fg_take_range(scan, part);
}

/* Protection says nothing: a page may have been written and then sealed.  Code
 * that was generated or patched may hold the address of a block of malloc's. */
static bool may_hold_roots(const struct mapping *mapping)
{
    bool is_code =
        mapping->of_file && mapping->executable && !mapping->writable;
    if (mapping->is_kernels ||
        (fg_sanitized && fg_is_sanitizer_memory(mapping->range)))
        return false;
    return (mapping->executable && fg_settings.serves_malloc) ||
           (!mapping->shared && !is_code);
}

struct range_taker {
    root_range_fn *take;
    void *context;
};

static bool take_mapping(const struct mapping *mapping, void *context)
{
    const struct range_taker *taker = context;
    struct range rest = above_stacks(mapping->range);
    if (!may_hold_roots(mapping))
        return true;
    while (rest.start < rest.end) {
        struct range hole = next_hole(rest);
        if (hole.start > rest.start &&
            !taker->take(mapping, (struct range){rest.start, hole.start},
                         taker->context))
            return false;
        rest.start = hole.end;
    }
    return true;
}

bool fg_each_root_range(root_range_fn *take, void *context)
{
    fg_skip_in_process(
        (struct range){__start_flipgc_unscanned, __stop_flipgc_unscanned});
    fg_order_ranges(&skipped.holes);
    fg_order_ranges(&skipped.stack_tops);
    return !skipped.is_incomplete &&
           fg_each_mapping(take_mapping, &(struct range_taker){take, context});
}

static bool take_written_parts(const struct mapping *mapping,
                               struct range range, void *scan)
{
    return fg_each_written_part(mapping, range, take_part, scan);
}

bool fg_scan_process(struct root_scan *scan)
{
    return fg_each_root_range(take_written_parts, scan);
}
