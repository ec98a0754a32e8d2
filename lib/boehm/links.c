#include "boehm/links.h"

#include "boehm/lock.h"
#include "boehm/options.h"
#include "containers/table.h"
#include "containers/vector.h"
#include "space/cell.h"
#include "trace/keep.h"

struct toggle {
    char *object; /* NULL once it is dead */
    bool is_strong;
};

/* The tables map a link's address to its target. */
static struct {
    struct table short_links;
    struct table long_links;
    bool may_have_dead_holders;
    VECTOR(struct toggle) toggles;
} weak;

/* A target outside the heap never dies, so its link is only remembered. */
static int add_link(struct table *links, void **link, const void *target)
{
    if (link == NULL || (uintptr_t)link % WORD != 0)
        fg_abort("the disappearing link at %p is not an aligned word",
                 (void *)link);
    lock_allocator();
    size_t count = links->count;
    const char *cell = cell_around(target);
    struct entry *entry =
        fg_place_heap() ? fg_table_add(links, (uintptr_t)link) : NULL;
    if (entry != NULL)
        entry->value = (uintptr_t)(cell != NULL ? cell : target);
    bool is_new = links->count != count;
    unlock_allocator();
    return entry == NULL ? GC_NO_MEMORY : is_new ? GC_SUCCESS : GC_DUPLICATE;
}

static int remove_link(struct table *links, void **link)
{
    lock_allocator();
    struct entry *entry = fg_table_find(links, (uintptr_t)link);
    if (entry != NULL)
        fg_table_remove(links, entry);
    unlock_allocator();
    return entry != NULL;
}

/* The removal makes the room for the addition. */
static int move_link(struct table *links, void **from, void **to)
{
    int status = GC_SUCCESS;
    lock_allocator();
    struct entry *entry = fg_table_find(links, (uintptr_t)from);
    if (entry == NULL) {
        status = GC_NOT_FOUND;
    } else if (fg_table_find(links, (uintptr_t)to) != NULL) {
        status = from == to ? GC_SUCCESS : GC_DUPLICATE;
    } else {
        const void *target = (const void *)entry->value;
        fg_table_remove(links, entry);
        status = add_link(links, to, target);
    }
    unlock_allocator();
    return status;
}

FG_EXPORT int GC_general_register_disappearing_link(void **link,
                                                    const void *target)
{
    return add_link(&weak.short_links, link, target);
}

FG_EXPORT int GC_register_disappearing_link(void **link)
{
    if (cell_around(link) == NULL)
        fg_abort("GC_register_disappearing_link: %p is not in the heap",
                 (void *)link);
    return add_link(&weak.short_links, link, link);
}

FG_EXPORT int GC_unregister_disappearing_link(void **link)
{
    return remove_link(&weak.short_links, link);
}

FG_EXPORT int GC_move_disappearing_link(void **from, void **to)
{
    return move_link(&weak.short_links, from, to);
}

FG_EXPORT int GC_register_long_link(void **link, const void *target)
{
    return add_link(&weak.long_links, link, target);
}

FG_EXPORT int GC_unregister_long_link(void **link)
{
    return remove_link(&weak.long_links, link);
}

FG_EXPORT int GC_move_long_link(void **from, void **to)
{
    return move_link(&weak.long_links, from, to);
}

static bool is_dead(const struct trace *trace, const void *cell)
{
    return heap_offset(cell) < fg_heap.size && !is_alive(trace, cell);
}

static bool has_dead_holder(const struct trace *trace, const struct entry *link)
{
    const char *address = (const char *)link->key;
    if (heap_offset(address) >= fg_heap.size)
        return false;
    const char *holder = cell_around(address);
    return holder == NULL || !is_alive(trace, holder);
}

static bool clear_if_dead(struct entry *link, void *trace)
{
    if (!is_dead(trace, (const void *)link->value)) {
        weak.may_have_dead_holders |= has_dead_holder(trace, link);
        return false;
    }
    *(void **)link->key = NULL;
    return true;
}

static bool has_ended(struct entry *link, void *trace)
{
    return clear_if_dead(link, trace) || has_dead_holder(trace, link);
}

void fg_clear_short_links(const struct trace *trace)
{
    weak.may_have_dead_holders = false;
    fg_table_remove_if(&weak.short_links, clear_if_dead, (void *)trace);
}

/* A finalizer may yet keep the object that holds a short link, so such links
 * were left until now. */
void fg_clear_long_links(const struct trace *trace)
{
    if (weak.may_have_dead_holders)
        fg_table_remove_if(&weak.short_links, has_ended, (void *)trace);
    fg_table_remove_if(&weak.long_links, has_ended, (void *)trace);
    FOR_EACH (toggle, weak.toggles)
        if (is_dead(trace, toggle->object))
            toggle->object = NULL;
}

FG_EXPORT int GC_toggleref_add(void *object, int is_strong)
{
    lock_allocator();
    bool fails = fg_boehm.toggle_status != NULL &&
                 cell_around(object) != NULL &&
                 !APPEND(weak.toggles, (struct toggle){object, is_strong != 0});
    unlock_allocator();
    return fails ? GC_NO_MEMORY : GC_SUCCESS;
}

void fg_update_toggles(void)
{
    toggle_fn *status_of = fg_boehm.toggle_status;
    size_t kept = 0;
    FOR_EACH (toggle, weak.toggles) {
        GC_ToggleRefStatus status = toggle->object != NULL && status_of != NULL
                                        ? status_of(toggle->object)
                                        : GC_TOGGLE_REF_DROP;
        if (status != GC_TOGGLE_REF_DROP)
            weak.toggles.items[kept++] =
                (struct toggle){toggle->object, status == GC_TOGGLE_REF_STRONG};
    }
    weak.toggles.length = kept;
}

void fg_visit_strong_toggles(gc_visitor *visitor)
{
    FOR_EACH (toggle, weak.toggles)
        if (toggle->is_strong)
            visitor->ambiguous(visitor, (const any_word *)&toggle->object, 1);
}
