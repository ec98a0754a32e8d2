#include "boehm/roots.h"

#include "boehm/lock.h"
#include "boehm/options.h"
#include "containers/ranges.h"
#include "containers/table.h"
#include "containers/vector.h"
#include "space/cell.h"

#include <link.h>
#include <sys/single_threaded.h>

static struct {
    VECTOR(struct range) static_data;
    range_set excluded;
    struct table added;     /* from each range's start to its end */
    struct table results;   /* by thread */
    struct root_scan *scan; /* while the program may push */
} roots;

/* The part that the loader seals after relocation cannot point into the heap.
 */
static struct range writable_part(const struct dl_phdr_info *library,
                                  const ElfW(Phdr) * segment)
{
    ElfW(Addr) start = segment->p_vaddr;
    ElfW(Addr) end = start + segment->p_memsz;
    for (size_t i = 0; i < library->dlpi_phnum; i++) {
        const ElfW(Phdr) *sealed = &library->dlpi_phdr[i];
        if (sealed->p_type == PT_GNU_RELRO && sealed->p_vaddr == start)
            start = min_size(start + sealed->p_memsz, end);
    }
    return (struct range){(char *)(library->dlpi_addr + start),
                          (char *)(library->dlpi_addr + end)};
}

/* The program comes first.  Returns 1 to go no further, and -1 on failure. */
static int list_static_data(struct dl_phdr_info *library, size_t size,
                            void *unused)
{
    (void)size;
    (void)unused;
    for (size_t i = 0; i < library->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &library->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD || (segment->p_flags & PF_W) == 0)
            continue;
        struct range data = writable_part(library, segment);
        if (range_holds(data, &roots) ||
            (fg_boehm.library_has_roots != NULL &&
             !fg_boehm.library_has_roots(library->dlpi_name, data.start,
                                         range_size(data))))
            continue;
        if (!APPEND(roots.static_data, data))
            return -1;
    }
    return GC_no_dls != 0;
}

bool fg_find_static_data(void)
{
    roots.static_data.length = 0;
    return dl_iterate_phdr(list_static_data, NULL) >= 0;
}

static void take_whole_words(struct root_scan *scan, struct range range)
{
    char *start = align_up(range.start, WORD);
    if (start < range.end)
        fg_take_words(scan, start, (size_t)(range.end - start) / WORD);
}

/* Another thread may have unloaded a library since it was listed. */
static bool take_unless_excluded(struct root_scan *scan, struct range rest,
                                 bool may_be_gone)
{
    while (rest.start < rest.end) {
        const struct range *next = fg_range_from(&roots.excluded, rest.start);
        struct range hole = next != NULL && next->start < rest.end
                                ? *next
                                : (struct range){rest.end, rest.end};
        struct range part = {rest.start, hole.start};
        if (!may_be_gone)
            take_whole_words(scan, part);
        else if (part.start < part.end && !fg_take_range(scan, part))
            return false;
        rest.start = hole.end;
    }
    return true;
}

bool fg_scan_data_roots(struct root_scan *scan)
{
    scan->source = "static data";
    FOR_EACH (data, roots.static_data)
        if (!take_unless_excluded(scan, *data, !__libc_single_threaded))
            return false;
    scan->source = "a range from GC_add_roots";
    FOR_EACH_ENTRY (added, &roots.added)
        take_unless_excluded(
            scan, (struct range){(char *)added->key, (char *)added->value},
            false);
    scan->source = "a thread's result";
    FOR_EACH_ENTRY (result, &roots.results)
        fg_take_words(scan, &result->value, 1);
    return true;
}

void fg_let_program_push(struct root_scan *scan)
{
    scan->source = "a range that the program pushed";
    roots.scan = scan;
    if (GC_push_other_roots != NULL)
        GC_push_other_roots();
    roots.scan = NULL;
}

FG_EXPORT void GC_push_all(void *start, void *end)
{
    if (roots.scan != NULL)
        take_whole_words(roots.scan, (struct range){start, end});
}
ALIAS(GC_push_all_eager, GC_push_all);

FG_EXPORT void GC_push_conditional(void *start, void *end, int even_if_clean)
{
    (void)even_if_clean;
    GC_push_all(start, end);
}

/* Between flips, a cell that the last one marked is OLD. */
FG_EXPORT int GC_is_marked(const void *object)
{
    const char *cell = cell_around(object);
    return cell != NULL &&
           has_state(cell, has_flag(cell, CONDEMNED) ? MARKED : OLD);
}

FG_EXPORT void GC_set_mark_bit(const void *object)
{
    const char *cell = cell_around(object);
    if (cell != NULL && roots.scan != NULL)
        fg_take_words(roots.scan, &cell, 1);
    else if (cell != NULL)
        *state_at(cell) |= has_flag(cell, CONDEMNED) ? MARKED : OLD;
}

FG_EXPORT void GC_clear_mark_bit(const void *object)
{
    const char *cell = cell_around(object);
    if (cell != NULL)
        *state_at(cell) &= (uint8_t) ~(MARKED | OLD);
}

FG_EXPORT void GC_add_roots(void *start, void *end)
{
    if (start == NULL || start >= end)
        return;
    lock_allocator();
    struct entry *entry =
        fg_place_heap() ? fg_table_add(&roots.added, (uintptr_t)start) : NULL;
    if (entry == NULL)
        fg_abort("GC_add_roots: there is no memory to record the range");
    entry->value = max_size(entry->value, (uintptr_t)end);
    unlock_allocator();
}

static bool lies_within(struct entry *added, void *range)
{
    const struct range *removed = range;
    return (char *)added->key >= removed->start &&
           (char *)added->value <= removed->end;
}

FG_EXPORT void GC_remove_roots(void *start, void *end)
{
    lock_allocator();
    fg_table_remove_if(&roots.added, lies_within, &(struct range){start, end});
    unlock_allocator();
}

FG_EXPORT void GC_clear_roots(void)
{
    lock_allocator();
    fg_table_clear(&roots.added);
    unlock_allocator();
}

FG_EXPORT void GC_exclude_static_roots(void *start, void *end)
{
    struct range range = {align_down(start, WORD), align_up(end, WORD)};
    lock_allocator();
    if (start < end && (!fg_place_heap() || !APPEND(roots.excluded, range)))
        fg_abort("GC_exclude_static_roots: there is no memory for the range");
    fg_order_ranges(&roots.excluded);
    unlock_allocator();
}

FG_EXPORT void GC_clear_exclusion_table(void)
{
    lock_allocator();
    roots.excluded.length = 0;
    unlock_allocator();
}

FG_EXPORT int GC_is_tmp_root(void *address)
{
    FOR_EACH (data, roots.static_data)
        if (range_holds(*data, address))
            return 1;
    return 0;
}

void fg_hold_result(uintptr_t thread, void *result)
{
    struct entry *entry = fg_table_add(&roots.results, thread);
    if (entry == NULL)
        fg_abort("there is no memory to record a thread's result");
    entry->value = (uintptr_t)result;
}

/* A new thread may already have taken over the handle. */
void fg_drop_result(uintptr_t thread, const void *result)
{
    struct entry *entry = fg_table_find(&roots.results, thread);
    if (entry != NULL && (result == NULL || entry->value == (uintptr_t)result))
        fg_table_remove(&roots.results, entry);
}
