/* An entry that cannot be followed yet waits, in a hash table, for the object
 * that it needs.  The trace wakes it on reaching that object, so each entry is
 * looked at three times at most, whatever their order.
 *
 * An entry is no older than what it names.  So a minor flip looks only at those
 * made since the last flip, which are at the end of each list. */
#include "weak/weak.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "space/given-up.h"
#include "space/space.h"
#include "trace/cheney.h"
#include "trace/keep.h"

/* A weak reference has no function, and `object` is its gc_weak. */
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

static struct weak_entries weaks;
static struct weak_entries finalizers; /* a cancelled one has no object */

/* Room for every finalizer is reserved here when it is set. */
static VECTOR(struct finalizer) due;
static size_t due_first; /* of those that the current flip looks at */

/* Where each object's finalizer is.  Entries go stale as objects move, so they
 * are checked, and brought up to date only when they are needed. */
static struct table positions;
static size_t positions_known;

static VECTOR(struct weak_entry *) buckets;
static struct weak_entry *woken;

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

static bool add_entry(struct weak_entries *list, struct finalizer is)
{
    return RESERVE(buckets, weaks.all.length + finalizers.all.length + 1) &&
           APPEND(list->all, (struct weak_entry){.is = is});
}

bool fg_add_weak(gc_weak *weak)
{
    note_if_fixed(weak->key);
    return add_entry(&weaks, (struct finalizer){.object = (char *)weak});
}

static bool update_positions(void)
{
    for (; positions_known < finalizers.all.length; positions_known++) {
        char *object = finalizers.all.items[positions_known].is.object;
        if (object == NULL)
            continue;
        struct entry *position = fg_table_add(&positions, (uintptr_t)object);
        if (position == NULL)
            return false;
        position->value = positions_known;
    }
    return true;
}

static struct weak_entry *find_finalizer(const char *object)
{
    const struct entry *position = fg_table_find(&positions, (uintptr_t)object);
    if (position == NULL || position->value >= finalizers.all.length)
        return NULL;
    struct weak_entry *entry = &finalizers.all.items[position->value];
    return entry->is.object == object ? entry : NULL;
}

/* A replacement is a new entry, since its data may be young. */
bool fg_set_finalizer(struct finalizer finalizer)
{
    if (!update_positions())
        return false;
    struct weak_entry *earlier = find_finalizer(finalizer.object);
    if (finalizer.function != NULL) {
        fg_generations.has_untyped |=
            has_flag(untag((uintptr_t)finalizer.data), IN_USE);
        note_if_fixed(finalizer.object);
        if (earlier != NULL &&
            earlier >= finalizers.all.items + finalizers.old) {
            earlier->is = finalizer;
            return true;
        }
        if (!RESERVE(due, due.length + finalizers.all.length + 1) ||
            !add_entry(&finalizers, finalizer))
            return false;
    }
    if (earlier != NULL)
        earlier->is.object = NULL;
    return true;
}

const struct finalizer *fg_next_due_finalizer(void)
{
    return due.length != 0 ? &due.items[due.length - 1] : NULL;
}

void fg_drop_due_finalizer(void)
{
    due.length--;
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
    for (size_t i = due_first; i < due.length; i++)
        keep_finalizer(tracer, &due.items[i]);
}

static struct weak_entry **bucket_for(const char *object)
{
    return &buckets
                .items[(scramble((uintptr_t)object) >> 32) * buckets.length >>
                       32];
}

static void wake_entries(const char *object)
{
    for (struct weak_entry **link = bucket_for(object); *link != NULL;) {
        struct weak_entry *entry = *link;
        if (entry->awaited == object) {
            *link = entry->next;
            entry->next = woken;
            woken = entry;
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
    for (fg_scan(tracer); woken != NULL; fg_scan(tracer)) {
        while (woken != NULL) {
            struct weak_entry *entry = woken;
            woken = entry->next;
            follow(tracer, entry);
        }
    }
}

/* Also in a gc_weak that is dead itself, since a finalizer may yet see it. */
static void clear_dead_keys(struct tracer *tracer)
{
    FOR_EACH_WEAK_ENTRY (entry, weaks) {
        gc_weak *weak = weak_of(tracer, entry);
        if (fg_survivor(tracer->trace, weak->key) == NULL)
            *weak = (gc_weak){NULL, NULL};
    }
}

/* All are chosen before any is traced, so that cycles are finalized whole. */
static void make_dead_due(struct tracer *tracer)
{
    FOR_EACH_WEAK_ENTRY (entry, finalizers) {
        if (entry->is.object != NULL &&
            fg_survivor(tracer->trace, entry->is.object) == NULL) {
            due.items[due.length++] = entry->is;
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
    TRIM(list->all, 2 * kept + 1);
}

static void give_back_memory(void)
{
    fg_table_clear(&positions);
    TRIM(buckets, 2 * (weaks.all.length + finalizers.all.length) + 1);
    TRIM(due, due.length + 2 * finalizers.all.length + 1);
}

void fg_settle_weak_entries(struct tracer *tracer, bool young_only)
{
    weaks.first = young_only ? weaks.old : 0;
    finalizers.first = young_only ? finalizers.old : 0;
    buckets.length = weaks.all.length - weaks.first + finalizers.all.length -
                     finalizers.first;
    FOR_EACH (bucket, buckets)
        *bucket = NULL;
    FOR_EACH_WEAK_ENTRY (entry, weaks)
        follow(tracer, entry);
    FOR_EACH_WEAK_ENTRY (entry, finalizers)
        follow(tracer, entry);
    follow_woken(tracer);

    /* What is due is dead: it must not spare a key or put off a finalizer. */
    due_first = young_only ? due.length : 0;
    clear_dead_keys(tracer);
    make_dead_due(tracer);
    keep_due_finalizers(tracer);
    follow_woken(tracer);

    tracer->trace->on_awaited = NULL;

    drop_finished(tracer, &weaks);
    drop_finished(tracer, &finalizers);
    positions_known = min_size(positions_known, finalizers.first);
    if (!young_only)
        give_back_memory();
}

void fg_forward_weak_entries(struct tracer *tracer)
{
    keep_due_finalizers(tracer);
    FOR_EACH_WEAK_ENTRY (entry, finalizers)
        forward(tracer, &entry->is.object);
    FOR_EACH_WEAK_ENTRY (entry, weaks) {
        forward(tracer, &entry->is.object);
        forward(tracer, &((gc_weak *)entry->is.object)->key);
        forward(tracer, &((gc_weak *)entry->is.object)->value);
    }
}

void fg_each_weak_entry(void (*take)(char *first, char *second, char *kept))
{
    FOR_EACH (entry, weaks.all) {
        const gc_weak *weak = (const gc_weak *)entry->is.object;
        take(entry->is.object, weak->key, weak->value);
    }
    FOR_EACH (entry, finalizers.all)
        if (entry->is.object != NULL)
            take(entry->is.object, NULL, entry->is.data);
    FOR_EACH (finalizer, due) {
        take(NULL, NULL, finalizer->object);
        take(NULL, NULL, finalizer->data);
    }
}
