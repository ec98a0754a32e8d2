#include "roots/process.h"

#include "containers/vector.h"
#include "heap/settings.h"
#include "os/sanitizer.h"

extern FG_HIDDEN char __start_flipgc_unscanned[], __stop_flipgc_unscanned[];

static VECTOR(struct range) holes;
static bool lost_a_hole;

void fg_begin_process_scan(void)
{
    holes.length = 0;
    lost_a_hole = false;
}

/* A range may have been excluded because reading it has effects. */
void fg_skip_in_process(struct range range)
{
    lost_a_hole |= !APPEND(holes, range);
}

/* The lowest hole that overlaps `part`, or an empty one at its end. */
static struct range next_hole(const struct mapping *mapping, struct range part)
{
    struct range lowest = fg_own_memory_in(part);
    FOR_EACH (each, holes) {
        struct range hole = *each;
        if (hole.start == NULL) {
            if (!range_holds(mapping->range, hole.end - 1))
                continue;
            hole.start = mapping->range.start;
        }
        if (hole.end > part.start && hole.start < lowest.start &&
            hole.start < hole.end)
            lowest = hole;
    }
    return lowest;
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
    struct range rest = mapping->range;
    if (!may_hold_roots(mapping))
        return true;
    while (rest.start < rest.end) {
        struct range hole = next_hole(mapping, rest);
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
    return !lost_a_hole &&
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
