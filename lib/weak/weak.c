/* An entry that cannot be followed yet waits, in a hash table, for the object
 * that it needs.  The trace wakes it on reaching that object, so each entry is
 * looked at three times at most, whatever their order.
 *
 * An entry is no older than what it names.  So a minor flip looks only at those
 * made since the last flip, which are at the end of each list. */
#include "weak/weak.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "os/lock.h"
#include "space/given-up.h"
#include "space/overhead.h"
#include "space/space.h"
#include "trace/cheney.h"
#include "trace/keep.h"

/* The entries between two looks at the clock. */
enum { BATCH = 1024 };

/* An ephemeron has no function, and `object` is its gc_weak. */
struct weak_entry {
    struct finalizer is;
    const char *awaited;
    struct weak_entry *next;
};

struct weak_entries {
    VECTOR(struct weak_entry) all;
    size_t old;   /* so many were made before the last flip */
    size_t first; /* of those that the current flip looks at */
};

static struct {
    struct weak_entries weaks;
    struct weak_entries finalizers; /* a cancelled one has no object */

    /* Room for every finalizer is reserved here when it is set. */
    VECTOR(struct finalizer) due;
    size_t due_first; /* of those that the current flip looks at */

    /* Where each object's finalizer is.  Entries go stale as objects move, so
     * they are checked, and brought up to date only when they are needed. */
    struct table positions;
    size_t positions_known;

    VECTOR(struct weak_entry *) buckets;
    struct weak_entry *woken;

    size_t overhead;
} tables;

#define FOR_EACH_WEAK_ENTRY(each, list)                                        \
    for (struct weak_entry *each /* NOLINT(*-parentheses) */ =                 \
             first_entry(&(list));                                             \
         (each) != NULL && (each) < (list).all.items + (list).all.length;      \
         (each)++)

static struct weak_entry *first_entry(const struct weak_entries *list)
{
    return list->all.length != 0 ? &list->all.items[list->first] : NULL;
}

static void note_if_fixed(const void *address)
{
    if (has_flag(address, HEADERLESS) && is_fixed(block_at(address)))
        fg_note_weak_entry(address);
}

static void update_overhead(void)
{
    fg_set_overhead(&tables.overhead,
                    overhead_of(&tables.weaks.all.region) +
                        overhead_of(&tables.finalizers.all.region) +
                        overhead_of(&tables.due.region) +
                        overhead_of(&tables.positions.storage) +
                        overhead_of(&tables.buckets.region));
}

static bool add_entry(struct weak_entries *list, struct finalizer is)
{
    bool added =
        fg_overhead_may_grow() &&
        RESERVE(tables.buckets,
                tables.weaks.all.length + tables.finalizers.all.length + 1) &&
        APPEND(list->all, (struct weak_entry){.is = is});
    update_overhead();
    return added;
}

bool fg_add_weak(gc_weak *weak)
{
    note_if_fixed(weak->key);
    if (weak->value == NULL)
        return fg_add_reference(weak);
    return add_entry(&tables.weaks, (struct finalizer){.object = (char *)weak});
}

static bool update_positions(void)
{
    for (; tables.positions_known < tables.finalizers.all.length;
         tables.positions_known++) {
        char *object =
            tables.finalizers.all.items[tables.positions_known].is.object;
        if (object == NULL)
            continue;
        struct entry *position =
            fg_table_add(&tables.positions, (uintptr_t)object);
        if (position == NULL)
            return false;
        position->value = tables.positions_known;
    }
    return true;
}

static struct weak_entry *find_finalizer(const char *object)
{
    const struct entry *position =
        fg_table_find(&tables.positions, (uintptr_t)object);
    if (position == NULL || position->value >= tables.finalizers.all.length)
        return NULL;
    struct weak_entry *entry = &tables.finalizers.all.items[position->value];
    return entry->is.object == object ? entry : NULL;
}

/* Most objects are given one finalizer, once, and so are never looked up.
 * gc_hash may be changing the header, without the lock. */
static bool may_have_had_finalizer(const char *object)
{
    return has_flag(object, HEADERLESS) ||
           (__atomic_fetch_or(header_of(object), FINALIZABLE,
                              __ATOMIC_RELAXED) &
            FINALIZABLE) != 0;
}

static bool is_new(const struct weak_entry *finalizer)
{
    return finalizer >= tables.finalizers.all.items + tables.finalizers.old;
}

/* A new entry gives its place to the last, so that setting and cancelling take
 * no memory, even with no flip between.  All positions are known. */
static void cancel(struct weak_entry *entry)
{
    entry->is.object = NULL;
    if (!is_new(entry))
        return;
    tables.positions_known = --tables.finalizers.all.length;
    *entry = tables.finalizers.all.items[tables.finalizers.all.length];
    if (entry->is.object != NULL)
        fg_table_find(&tables.positions, (uintptr_t)entry->is.object)->value =
            (size_t)(entry - tables.finalizers.all.items);
}

/* An old entry is replaced by a new one, since the data may be young. */
static bool replace(struct weak_entry *earlier, struct finalizer finalizer)
{
    fg_generations.has_untyped |=
        has_flag(untag((uintptr_t)finalizer.data), IN_USE);
    note_if_fixed(finalizer.object);
    if (earlier != NULL && is_new(earlier)) {
        earlier->is = finalizer;
        return true;
    }
    if (!RESERVE(tables.due,
                 tables.due.length + tables.finalizers.all.length + 1) ||
        !add_entry(&tables.finalizers, finalizer))
        return false;
    if (earlier != NULL)
        cancel(earlier);
    return true;
}

bool fg_set_finalizer(struct finalizer finalizer)
{
    struct weak_entry *earlier = NULL;
    if (may_have_had_finalizer(finalizer.object)) {
        bool is_known = update_positions();
        update_overhead();
        if (!is_known)
            return false;
        earlier = find_finalizer(finalizer.object);
    }
    if (finalizer.function != NULL)
        return replace(earlier, finalizer);
    if (earlier != NULL)
        cancel(earlier);
    return true;
}

const struct finalizer *fg_next_due_finalizer(void)
{
    return tables.due.length != 0 ? &tables.due.items[tables.due.length - 1]
                                  : NULL;
}

void fg_drop_due_finalizer(void)
{
    tables.due.length--;
}

static void forward(struct tracer *tracer, any_pointer *slot)
{
    tracer->visitor.exact(&tracer->visitor, slot, 1);
}

static void keep_finalizer(struct tracer *tracer, struct finalizer *finalizer)
{
    forward(tracer, &finalizer->object);
    tracer->visitor.ambiguous(&tracer->visitor, (any_word *)&finalizer->data,
                              1);
}

static void keep_due_finalizers(struct tracer *tracer)
{
    for (size_t i = tables.due_first; i < tables.due.length; i++)
        keep_finalizer(tracer, &tables.due.items[i]);
}

static struct weak_entry **bucket_for(const char *object)
{
    return &tables.buckets.items[(scramble((uintptr_t)object) >> 32) *
                                     tables.buckets.length >>
                                 32];
}

static void wake_entries(const char *object)
{
    for (struct weak_entry **link = bucket_for(object); *link != NULL;) {
        struct weak_entry *entry = *link;
        if (entry->awaited == object) {
            *link = entry->next;
            entry->next = tables.woken;
            tables.woken = entry;
        } else {
            link = &entry->next;
        }
    }
}

/* Makes the entry wait, unless `value` has been reached. */
static bool must_wait(struct tracer *tracer, struct weak_entry *entry,
                      char *value)
{
    if (value == NULL || fg_survivor(tracer->trace, value) != NULL)
        return false;
    entry->awaited = fg_condemned_target(tracer->trace, value, EXACT);
    *flags_at(entry->awaited) |= AWAITED;
    tracer->trace->on_awaited = wake_entries;
    entry->next = *bucket_for(entry->awaited);
    *bucket_for(entry->awaited) = entry;
    return true;
}

/* Where the gc_weak is now, whether or not it has been reached. */
static gc_weak *weak_of(struct tracer *tracer, const struct weak_entry *entry)
{
    char *moved = fg_survivor(tracer->trace, entry->is.object);
    return (gc_weak *)(moved != NULL ? moved : entry->is.object);
}

static void follow(struct tracer *tracer, struct weak_entry *entry)
{
    if (entry->is.function != NULL) {
        if (entry->is.object != NULL &&
            has_flag(untag((uintptr_t)entry->is.data),
                     tracer->trace->condemned) &&
            !must_wait(tracer, entry, entry->is.object))
            keep_finalizer(tracer, &entry->is);
    } else if (weak_of(tracer, entry)->value != NULL &&
               !must_wait(tracer, entry, entry->is.object) &&
               !must_wait(tracer, entry, weak_of(tracer, entry)->key)) {
        forward(tracer, &weak_of(tracer, entry)->value);
    }
}

static void follow_woken(struct tracer *tracer)
{
    for (fg_scan(tracer); tables.woken != NULL; fg_scan(tracer)) {
        while (tables.woken != NULL) {
            struct weak_entry *entry = tables.woken;
            tables.woken = entry->next;
            follow(tracer, entry);
        }
    }
}

/* Also in a gc_weak that is dead itself, since a finalizer may yet see it. */
static void clear_dead_keys(struct tracer *tracer)
{
    FOR_EACH_WEAK_ENTRY (entry, tables.weaks) {
        gc_weak *weak = weak_of(tracer, entry);
        if (fg_survivor(tracer->trace, weak->key) == NULL)
            *weak = (gc_weak){NULL, NULL};
    }
}

/* All are chosen before any is traced, so that cycles are finalized whole. */
static void make_dead_due(struct tracer *tracer)
{
    FOR_EACH_WEAK_ENTRY (entry, tables.finalizers) {
        if (entry->is.object != NULL &&
            fg_survivor(tracer->trace, entry->is.object) == NULL) {
            tables.due.items[tables.due.length++] = entry->is;
            entry->is.object = NULL;
        }
    }
}

static bool update(struct tracer *tracer, struct weak_entry *entry)
{
    entry->is.object = fg_survivor(tracer->trace, entry->is.object);
    if (entry->is.object == NULL || entry->is.function != NULL)
        return entry->is.object != NULL;
    gc_weak *weak = (gc_weak *)entry->is.object;
    weak->key = fg_survivor(tracer->trace, weak->key);
    return weak->key != NULL;
}

static void drop_finished(struct tracer *tracer, struct weak_entries *list)
{
    size_t kept = list->first;
    FOR_EACH_WEAK_ENTRY (entry, *list)
        if (update(tracer, entry))
            list->all.items[kept++] = *entry;
    list->all.length = list->old = kept;
    TRIM(list->all, kept + 1);
}

static void give_back_memory(void)
{
    size_t finalizers = tables.finalizers.all.length;
    TRIM(tables.buckets, tables.weaks.all.length + finalizers + 1);
    TRIM(tables.due, tables.due.length + finalizers + 1);
    if (tables.positions_known == 0)
        fg_table_clear(&tables.positions);
    update_overhead();
}

void fg_settle_weak_entries(struct tracer *tracer, bool young_only)
{
    tables.weaks.first = young_only ? tables.weaks.old : 0;
    tables.finalizers.first = young_only ? tables.finalizers.old : 0;
    tables.buckets.length = tables.weaks.all.length - tables.weaks.first +
                            tables.finalizers.all.length -
                            tables.finalizers.first;
    FOR_EACH (bucket, tables.buckets)
        *bucket = NULL;
    FOR_EACH_WEAK_ENTRY (entry, tables.weaks)
        follow(tracer, entry);
    FOR_EACH_WEAK_ENTRY (entry, tables.finalizers)
        follow(tracer, entry);
    follow_woken(tracer);

    /* What is due is dead: it must not spare a key or put off a finalizer. */
    tables.due_first = young_only ? tables.due.length : 0;
    clear_dead_keys(tracer);
    make_dead_due(tracer);
    bool clears_later =
        tracer->trace->number == CYCLE_TRACE && tables.due.length == 0;
    if (clears_later)
        fg_clear_references_later();
    else
        fg_clear_references(tracer->trace, young_only);
    keep_due_finalizers(tracer);
    follow_woken(tracer);

    tracer->trace->on_awaited = NULL;

    if (!clears_later)
        fg_prune_references(tracer->trace, young_only);
    drop_finished(tracer, &tables.weaks);
    drop_finished(tracer, &tables.finalizers);
    tables.positions_known =
        min_size(tables.positions_known, tables.finalizers.first);
    give_back_memory();
}

static void follow_if_reached(struct tracer *tracer, struct weak_entry *entry)
{
    gc_weak *weak = (gc_weak *)entry->is.object;
    if (fg_survivor(tracer->trace, entry->is.object) == NULL)
        return;
    if (entry->is.function != NULL)
        keep_finalizer(tracer, &entry->is);
    else if (fg_survivor(tracer->trace, weak->key) != NULL)
        forward(tracer, &weak->value);
}

/* Minor flips may drop entries meanwhile, so some are passed over. */
bool fg_follow_weak_entries(struct tracer *tracer, size_t *position,
                            uint64_t deadline)
{
    size_t ephemerons = tables.weaks.all.length;
    while (*position < ephemerons + tables.finalizers.all.length) {
        size_t i = (*position)++;
        follow_if_reached(tracer,
                          i < ephemerons
                              ? &tables.weaks.all.items[i]
                              : &tables.finalizers.all.items[i - ephemerons]);
        if (*position % BATCH == 0 && fg_now() > deadline)
            return false;
    }
    return true;
}

void fg_forward_weak_entries(struct tracer *tracer)
{
    fg_forward_references(tracer);
    keep_due_finalizers(tracer);
    FOR_EACH_WEAK_ENTRY (entry, tables.finalizers)
        forward(tracer, &entry->is.object);
    FOR_EACH_WEAK_ENTRY (entry, tables.weaks) {
        forward(tracer, &entry->is.object);
        forward(tracer, &((gc_weak *)entry->is.object)->key);
        forward(tracer, &((gc_weak *)entry->is.object)->value);
    }
}

void fg_each_weak_entry(void (*take)(char *first, char *second, char *kept))
{
    FOR_EACH (entry, tables.weaks.all) {
        const gc_weak *weak = (const gc_weak *)entry->is.object;
        take(entry->is.object, weak->key, weak->value);
    }
    FOR_EACH (entry, tables.finalizers.all)
        if (entry->is.object != NULL)
            take(entry->is.object, NULL, entry->is.data);
    FOR_EACH (finalizer, tables.due) {
        take(NULL, NULL, finalizer->object);
        take(NULL, NULL, finalizer->data);
    }
}
