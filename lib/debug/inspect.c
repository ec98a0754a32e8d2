/* Breadth first, so that paths are short.  The calling thread's stack comes
 * last: it is sure to mention an object that the caller asks about. */
#include "debug/inspect.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "roots/registered.h"
#include "roots/roots.h"
#include "space/fixed.h"
#include "space/mutator.h"
#include "space/space.h"
#include "weak/weak.h"
#include "world/world.h"

#include <errno.h>

/* `kept` is reached once `other` and the object that lists this both are. */
struct condition {
    char *other;
    char *kept;
    size_t next; /* plus one */
};

static VECTOR(struct step) steps;
static VECTOR(struct root) roots;
static VECTOR(struct condition) conditions;
static struct table conditions_by_object;
static size_t scanned;
static bool lacks_memory;

static char *live_object_at(const void *address)
{
    char *object = fg_find_object(address);
    if (object == NULL || block_at(object)->role != SLAB ||
        block_at(object)->is_guarded)
        return object;
    return is_free_slot(object) ? NULL : object;
}

static bool reach(const void *address, struct step step)
{
    step.object = live_object_at(address);
    if (step.object == NULL)
        return false;
    bool was_marked = is_marked(step.object);
    *state_at(step.object) |= step.kind == BY_WORD ? MARKED | PINNED : MARKED;
    if (was_marked)
        return false;
    lacks_memory |= steps.length == UINT32_MAX || !APPEND(steps, step);
    return true;
}

static const void *exact_target(const char *value)
{
    return (uintptr_t)value % WORD == 0 || has_flag(value, HEADERLESS) ? value
                                                                       : NULL;
}

static void reach_from_root(const void *address, enum link_kind kind,
                            struct root root)
{
    struct step step = {
        .from = (uint32_t)roots.length, .kind = kind & 3U, .is_first = true};
    if (reach(address, step))
        lacks_memory |= !APPEND(roots, root);
}

static void reach_from_scanned(const void *address, enum link_kind kind,
                               const void *slot)
{
    const char *holder = steps.items[scanned].object;
    size_t offset = (uintptr_t)slot - (uintptr_t)holder;
    size_t word = offset < fg_object_size(holder) ? offset / WORD : 0;
    reach(address, (struct step){.from = (uint32_t)scanned,
                                 .word = word & 0x1fffffffU,
                                 .kind = kind & 3U});
}

static void take_slots(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    (void)visitor;
    for (size_t i = 0; i < count; i++)
        if (has_flag(slots[i], IN_USE))
            reach_from_scanned(exact_target(slots[i]), BY_SLOT, &slots[i]);
}

static void take_cursors(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    (void)visitor;
    for (size_t i = 0; i < count; i++)
        if (has_flag(slots[i], IN_USE))
            reach_from_scanned(slots[i], BY_SLOT, &slots[i]);
}

static void take_words(gc_visitor *visitor, const any_word *words, size_t count)
{
    (void)visitor;
    for (size_t i = 0; i < count; i++)
        if (has_flag(untag(words[i]), IN_USE))
            reach_from_scanned(untag(words[i]), BY_WORD, &words[i]);
}

static void follow_conditions(const char *object)
{
    struct entry *entry =
        fg_table_find(&conditions_by_object, (uintptr_t)object);
    for (size_t i = entry != NULL ? entry->value : 0; i != 0;) {
        struct condition condition = conditions.items[i - 1];
        if (condition.other == NULL || is_marked(condition.other))
            reach_from_scanned(condition.kept, BY_WEAK_ENTRY, NULL);
        i = condition.next;
    }
}

static void scan_all(void)
{
    gc_visitor visitor = {take_slots, take_cursors, take_words};
    for (; scanned < steps.length; scanned++) {
        char *object = steps.items[scanned].object;
        if (!block_at(object)->is_guarded)
            fg_visit_object(object, &visitor);
        follow_conditions(object);
    }
}

static void add_condition(char *object, char *other, char *kept)
{
    if (object == NULL)
        return;
    struct entry *entry =
        fg_table_add(&conditions_by_object, (uintptr_t)object);
    if (entry != NULL &&
        APPEND(conditions, (struct condition){other, kept, entry->value}))
        entry->value = conditions.length;
    else
        lacks_memory = true;
}

static void take_weak_entry(char *first, char *second, char *kept)
{
    if (!has_flag(kept, IN_USE))
        return;
    second = fg_find_object(exact_target(second));
    if (first == NULL)
        reach_from_root(kept, BY_SLOT,
                        (struct root){"a finalizer that is due", NULL});
    add_condition(first, second, kept);
    add_condition(second, first, kept);
}

struct root_visitor {
    gc_visitor visitor;
    const char *source;
};

static void take_exact_roots(gc_visitor *visitor, any_pointer *slots,
                             size_t count)
{
    const char *source = ((struct root_visitor *)visitor)->source;
    for (size_t i = 0; i < count; i++)
        reach_from_root(exact_target(slots[i]), BY_SLOT,
                        (struct root){source, &slots[i]});
}

static void take_cursor_roots(gc_visitor *visitor, any_pointer *slots,
                              size_t count)
{
    const char *source = ((struct root_visitor *)visitor)->source;
    for (size_t i = 0; i < count; i++)
        reach_from_root(slots[i], BY_SLOT, (struct root){source, &slots[i]});
}

static void take_ambiguous_roots(const any_word *words, size_t count,
                                 const char *origin, void *context)
{
    const struct root_scan *scan = context;
    if (scan->is_own_stack)
        scan_all();
    for (size_t i = 0; i < count; i++)
        reach_from_root(untag(words[i]), BY_WORD,
                        (struct root){scan->source, origin != NULL
                                                        ? origin + i * WORD
                                                        : NULL});
}

static void clear_marks(struct block *list)
{
    FOR_EACH_BLOCK (block, list)
        fg_clear_state_bits(starts_of(block), MARKED | PINNED);
}

static int trace_from(char *left_at)
{
    struct root_scan scan = {.take = take_ambiguous_roots,
                             .left_at = left_at,
                             .traces_malloc = true};
    fg_settle_mutators();
    fg_each_weak_entry(take_weak_entry);
    struct root_visitor exact = {
        {take_exact_roots, take_cursor_roots, fg_ignore_words}, "gc_add_root"};
    fg_visit_registered_slots(&exact.visitor);
    if (fg_scan_ambiguous_roots(&scan) != NULL)
        return EIO;
    exact.source = "GC_ROOT";
    fg_visit_exact_roots(&scan, &exact.visitor);
    scan_all();
    return lacks_memory ? ENOMEM : 0;
}

struct inspection {
    void (*use)(const struct live_graph *, void *context);
    void *context;
    char *live_from;
    int error;
};

static void inspect_aside(void *argument, char *left_at)
{
    struct inspection *inspection = argument;
    if (inspection->live_from != NULL)
        left_at = inspection->live_from;
    inspection->error = fg_stop_world() != NULL ? EIO : trace_from(left_at);
    if (inspection->error == 0)
        inspection->use(
            &(struct live_graph){steps.items, steps.length, roots.items},
            inspection->context);
    clear_marks(fg_generations.young);
    clear_marks(fg_generations.old);
    fg_resume_world();

    steps.length = roots.length = conditions.length = scanned = 0;
    lacks_memory = false;
    TRIM(steps, 0);
    TRIM(roots, 0);
    TRIM(conditions, 0);
    fg_table_clear(&conditions_by_object);
}

bool fg_inspect(void (*use)(const struct live_graph *, void *context),
                void *context)
{
    return fg_inspect_above(NULL, use, context);
}

bool fg_inspect_above(char *live_from,
                      void (*use)(const struct live_graph *, void *context),
                      void *context)
{
    struct inspection inspection = {use, context, live_from, 0};
    fg_lock_heap();
    fg_run_aside(inspect_aside, &inspection);
    fg_unlock_heap();
    if (inspection.error != 0)
        errno = inspection.error;
    return inspection.error == 0;
}
