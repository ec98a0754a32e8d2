#include "roots/registered.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "roots/process.h"

#include <errno.h>
#include <string.h>

struct named_range {
    struct range range;
    bool excluded;
};

/* Counts, by address. */
static struct table slots;
static struct table pins;

static VECTOR(struct named_range) ranges;

static int count_up(struct table *table, const void *address)
{
    struct entry *entry = fg_table_add(table, (uintptr_t)address);
    if (entry == NULL)
        return ENOMEM;
    entry->value++;
    return 0;
}

static bool count_down(struct table *table, const void *address)
{
    struct entry *entry = fg_table_find(table, (uintptr_t)address);
    if (entry != NULL && --entry->value == 0)
        fg_table_remove(table, entry);
    return entry != NULL;
}

int fg_register_slot(void *slot)
{
    bool moves = has_flag(slot, IN_USE) && !has_flag(slot, HEADERLESS);
    if (slot == NULL || (uintptr_t)slot % WORD != 0 || moves)
        return EINVAL;
    return count_up(&slots, slot);
}

int fg_unregister_slot(void *slot)
{
    return count_down(&slots, slot) ? 0 : ENOENT;
}

int fg_register_pin(const void *object)
{
    return has_flag(object, IN_USE) ? count_up(&pins, object) : EINVAL;
}

int fg_unregister_pin(const void *object)
{
    return count_down(&pins, object) ? 0 : EINVAL;
}

int fg_register_range(struct range range, bool excluded)
{
    return APPEND(ranges, (struct named_range){range, excluded}) ? 0 : ENOMEM;
}

int fg_unregister_range(const void *start)
{
    for (size_t i = ranges.length; i > 0; i--) {
        struct named_range *named = &ranges.items[i - 1];
        if (named->range.start == start) {
            memmove(named, named + 1, (ranges.length-- - i) * sizeof *named);
            return 0;
        }
    }
    return ENOENT;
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
    FOR_EACH (named, ranges)
        if (named->excluded)
            fg_skip_in_process(named->range);
}

void fg_scan_registered(struct root_scan *scan)
{
    scan->source = "gc_pin";
    FOR_EACH_ENTRY (pin, &pins)
        scan->take(&pin->key, 1, NULL, scan);
    scan->source = "gc_add_range";
    FOR_EACH (named, ranges)
        if (!named->excluded)
            scan_range(scan, named->range);
    fg_skip_excluded_ranges();
    scan->bytes += (pins.count + slots.count) * sizeof(struct entry);
}

void fg_visit_registered_slots(gc_visitor *visitor)
{
    FOR_EACH_ENTRY (slot, &slots)
        visitor->exact(visitor, (any_pointer *)slot->key, 1);
}
