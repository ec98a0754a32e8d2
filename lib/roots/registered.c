#include "roots/registered.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "roots/process.h"
#include "space/overhead.h"

#include <errno.h>

/* Those with one key form a list, the latest first.  Links are indices plus
 * one, or 0. */
struct named_range {
    struct range range;
    bool excluded;
    size_t earlier;
    size_t later;
};

static struct {
    struct table slots; /* counts, by address */
    struct table pins;  /* likewise */
    VECTOR(struct named_range) ranges;
    struct table latest; /* links to those, by key_for */
    size_t overhead;
} named;

static void update_overhead(void)
{
    fg_set_overhead(&named.overhead, overhead_of(&named.slots.storage) +
                                         overhead_of(&named.pins.storage) +
                                         overhead_of(&named.ranges.region) +
                                         overhead_of(&named.latest.storage));
}

static int count_up(struct table *table, const void *address)
{
    struct entry *entry =
        fg_overhead_may_grow() ? fg_table_add(table, (uintptr_t)address) : NULL;
    if (entry == NULL)
        return ENOMEM;
    entry->value++;
    update_overhead();
    return 0;
}

static bool count_down(struct table *table, const void *address)
{
    struct entry *entry = fg_table_find(table, (uintptr_t)address);
    if (entry != NULL && --entry->value == 0)
        fg_table_remove(table, entry);
    update_overhead();
    return entry != NULL;
}

int fg_register_slot(void *slot)
{
    bool moves = has_flag(slot, IN_USE) && !has_flag(slot, HEADERLESS);
    if (slot == NULL || (uintptr_t)slot % WORD != 0 || moves)
        return EINVAL;
    return count_up(&named.slots, slot);
}

int fg_unregister_slot(void *slot)
{
    return count_down(&named.slots, slot) ? 0 : ENOENT;
}

int fg_register_pin(const void *object)
{
    return has_flag(object, IN_USE) ? count_up(&named.pins, object) : EINVAL;
}

int fg_unregister_pin(const void *object)
{
    return count_down(&named.pins, object) ? 0 : EINVAL;
}

/* An empty range may start at NULL, which is no key. */
static uintptr_t key_for(const void *start)
{
    return max_size((uintptr_t)start, 1);
}

static struct named_range *range_at(size_t link)
{
    return &named.ranges.items[link - 1];
}

/* Points the neighbours of a range at others. */
static void relink(const struct named_range *range, size_t from_later,
                   size_t from_earlier)
{
    if (range->earlier != 0)
        range_at(range->earlier)->later = from_earlier;
    if (range->later != 0) {
        range_at(range->later)->earlier = from_later;
        return;
    }
    struct entry *latest =
        fg_table_find(&named.latest, key_for(range->range.start));
    latest->value = from_later;
    if (from_later == 0)
        fg_table_remove(&named.latest, latest);
}

int fg_register_range(struct range range, bool excluded)
{
    size_t link = named.ranges.length + 1;
    const struct entry *latest =
        fg_overhead_may_grow() && RESERVE(named.ranges, link)
            ? fg_table_add(&named.latest, key_for(range.start))
            : NULL;
    update_overhead();
    if (latest == NULL)
        return ENOMEM;
    named.ranges.length = link;
    *range_at(link) = (struct named_range){range, excluded, latest->value, 0};
    relink(range_at(link), link, link);
    return 0;
}

/* The last range takes the place of the one that goes. */
int fg_unregister_range(const void *start)
{
    const struct entry *latest = fg_table_find(&named.latest, key_for(start));
    size_t link = latest != NULL ? latest->value : 0;
    while (link != 0 && range_at(link)->range.start != start)
        link = range_at(link)->earlier;
    if (link == 0)
        return ENOENT;
    struct named_range *range = range_at(link);
    relink(range, range->earlier, range->later);
    if (link != named.ranges.length) {
        *range = *range_at(named.ranges.length);
        relink(range, link, link);
    }
    named.ranges.length--;
    TRIM(named.ranges, 2 * named.ranges.length + 1);
    update_overhead();
    return 0;
}

/* The kernel's reading forgives a guard page.  Without it, the program's word
 * that the range is there has to do. */
static void scan_range(struct root_scan *scan, struct range range)
{
    char *start = align_up(range.start, WORD);
    if (start < range.end && !fg_take_range(scan, range))
        fg_take_words(scan, start, (size_t)(range.end - start) / WORD);
}

void fg_skip_excluded_ranges(void)
{
    FOR_EACH (each, named.ranges)
        if (each->excluded)
            fg_skip_in_process(each->range);
}

void fg_scan_registered(struct root_scan *scan)
{
    scan->source = "gc_pin";
    FOR_EACH_ENTRY (pin, &named.pins)
        scan->take(&pin->key, 1, NULL, scan);
    scan->source = "gc_add_range";
    FOR_EACH (each, named.ranges)
        if (!each->excluded)
            scan_range(scan, each->range);
    fg_skip_excluded_ranges();
    scan->bytes +=
        (named.pins.count + named.slots.count) * sizeof(struct entry);
}

void fg_visit_registered_slots(gc_visitor *visitor)
{
    FOR_EACH_ENTRY (slot, &named.slots)
        visitor->exact(visitor, (any_pointer *)slot->key, 1);
}
