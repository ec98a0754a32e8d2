/* A tie that cannot be followed yet waits, in a hash table, for the object that
 * it needs.  The trace wakes it on reaching that object, so each tie is looked
 * at three times at most, whatever their order.
 *
 * A tie is no older than what it names.  So a minor flip looks only at those
 * made since the last flip, which are at the end of each list. */
#include "weak/weak.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "space/fixed.h"
#include "space/space.h"
#include "trace/cheney.h"
#include "trace/forward.h"
#include "trace/mark.h"

/* A weak reference has no function, and `object` is its gc_weak. */
struct tie {
    struct finalizer is;
    const char *awaited;
    struct tie *next;
};

struct ties {
    VECTOR(struct tie) all;
    size_t old;   /* so many were made before the last flip */
    size_t first; /* of those that the current flip looks at */
};

static struct ties weaks;
static struct ties finalizers; /* a cancelled one has no object */

/* Room for every finalizer is reserved here when it is set. */
static VECTOR(struct finalizer) due;
static size_t due_first; /* of those that the current flip looks at */

/* Where each object's finalizer is.  Entries go stale as objects move, so they
 * are checked, and brought up to date only when they are needed. */
static struct table positions;
static size_t positions_known;

static VECTOR(struct tie *) buckets;
static struct tie *woken;

#define FOR_EACH_TIE(each, ties)                                               \
    for (struct tie *each /* NOLINT(*-parentheses) */ = first_tie(&(ties));    \
         (each) != NULL && (each) < (ties).all.items + (ties).all.length;      \
         (each)++)

static struct tie *first_tie(const struct ties *ties)
{
    return ties->all.length != 0 ? &ties->all.items[ties->first] : NULL;
}

static void tie_if_fixed(const void *address)
{
    if (has_flag(address, HEADERLESS))
        fg_note_weak_entry(block_at(address));
}

static bool add_tie(struct ties *ties, struct finalizer is)
{
    return RESERVE(buckets, weaks.all.length + finalizers.all.length + 1) &&
           APPEND(ties->all, (struct tie){.is = is});
}

bool fg_add_weak(gc_weak *weak)
{
    tie_if_fixed(weak->key);
    return add_tie(&weaks, (struct finalizer){.object = (char *)weak});
}

static bool update_positions(void)
{
    for (; positions_known < finalizers.all.length; positions_known++) {
        char *object = finalizers.all.items[positions_known].is.object;
        if (object == NULL)
            continue;
        struct entry *entry = fg_table_add(&positions, (uintptr_t)object);
        if (entry == NULL)
            return false;
        entry->value = positions_known;
    }
    return true;
}

static struct tie *find_finalizer(const char *object)
{
    const struct entry *entry = fg_table_find(&positions, (uintptr_t)object);
    if (entry == NULL || entry->value >= finalizers.all.length)
        return NULL;
    struct tie *tie = &finalizers.all.items[entry->value];
    return tie->is.object == object ? tie : NULL;
}

/* A replacement is a new tie, since its data may be young. */
bool fg_set_finalizer(struct finalizer finalizer)
{
    if (!update_positions())
        return false;
    struct tie *earlier = find_finalizer(finalizer.object);
    if (finalizer.function != NULL) {
        fg_space.has_untyped |=
            has_flag(untag((uintptr_t)finalizer.data), IN_USE);
        tie_if_fixed(finalizer.object);
        if (earlier != NULL &&
            earlier >= finalizers.all.items + finalizers.old) {
            earlier->is = finalizer;
            return true;
        }
        if (!RESERVE(due, due.length + finalizers.all.length + 1) ||
            !add_tie(&finalizers, finalizer))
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

static void keep_finalizer(struct finalizer *finalizer)
{
    fg_forward(&finalizer->object);
    fg_forwarder.ambiguous(&fg_forwarder, (any_word *)&finalizer->data, 1);
}

static void keep_due_finalizers(void)
{
    for (size_t i = due_first; i < due.length; i++)
        keep_finalizer(&due.items[i]);
}

static struct tie **bucket_for(const char *object)
{
    return &buckets
                .items[(scramble((uintptr_t)object) >> 32) * buckets.length >>
                       32];
}

/* Makes the tie wait, unless `value` has been reached. */
static bool must_wait(struct tie *tie, char *value)
{
    if (value == NULL || fg_survivor(value) != NULL)
        return false;
    tie->awaited = fg_condemned_target(value);
    *flags_at(tie->awaited) |= AWAITED;
    tie->next = *bucket_for(tie->awaited);
    *bucket_for(tie->awaited) = tie;
    return true;
}

void fg_wake_ties(const char *object)
{
    for (struct tie **link = bucket_for(object); *link != NULL;) {
        struct tie *tie = *link;
        if (tie->awaited == object) {
            *link = tie->next;
            tie->next = woken;
            woken = tie;
        } else {
            link = &tie->next;
        }
    }
}

/* Where the gc_weak is now, whether or not it has been reached. */
static gc_weak *weak_of(const struct tie *tie)
{
    char *moved = fg_survivor(tie->is.object);
    return (gc_weak *)(moved != NULL ? moved : tie->is.object);
}

static void follow(struct tie *tie)
{
    if (tie->is.function != NULL) {
        if (tie->is.object != NULL &&
            has_flag(untag((uintptr_t)tie->is.data), CONDEMNED) &&
            !must_wait(tie, tie->is.object))
            keep_finalizer(&tie->is);
    } else if (weak_of(tie)->value != NULL && !must_wait(tie, tie->is.object) &&
               !must_wait(tie, weak_of(tie)->key)) {
        fg_forward(&weak_of(tie)->value);
    }
}

static void follow_woken(void)
{
    for (fg_scan(); woken != NULL; fg_scan()) {
        while (woken != NULL) {
            struct tie *tie = woken;
            woken = tie->next;
            follow(tie);
        }
    }
}

/* Also in a gc_weak that is dead itself, since a finalizer may yet see it. */
static void clear_dead_keys(void)
{
    FOR_EACH_TIE (tie, weaks) {
        gc_weak *weak = weak_of(tie);
        if (fg_survivor(weak->key) == NULL)
            *weak = (gc_weak){NULL, NULL};
    }
}

/* All are chosen before any is traced, so that cycles are finalized whole. */
static void make_dead_due(void)
{
    FOR_EACH_TIE (tie, finalizers) {
        if (tie->is.object != NULL && fg_survivor(tie->is.object) == NULL) {
            due.items[due.length++] = tie->is;
            tie->is.object = NULL;
        }
    }
}

static bool update(struct tie *tie)
{
    tie->is.object = fg_survivor(tie->is.object);
    if (tie->is.object == NULL || tie->is.function != NULL)
        return tie->is.object != NULL;
    gc_weak *weak = (gc_weak *)tie->is.object;
    weak->key = fg_survivor(weak->key);
    return weak->key != NULL;
}

static void drop_finished(struct ties *ties)
{
    size_t kept = ties->first;
    FOR_EACH_TIE (tie, *ties)
        if (update(tie))
            ties->all.items[kept++] = *tie;
    ties->all.length = ties->old = kept;
    TRIM(ties->all, 2 * kept + 1);
}

static void give_back_memory(void)
{
    fg_table_clear(&positions);
    TRIM(buckets, 2 * (weaks.all.length + finalizers.all.length) + 1);
    TRIM(due, due.length + 2 * finalizers.all.length + 1);
}

void fg_settle_ties(bool young_only)
{
    weaks.first = young_only ? weaks.old : 0;
    finalizers.first = young_only ? finalizers.old : 0;
    buckets.length = weaks.all.length - weaks.first + finalizers.all.length -
                     finalizers.first;
    FOR_EACH (bucket, buckets)
        *bucket = NULL;
    FOR_EACH_TIE (tie, weaks)
        follow(tie);
    FOR_EACH_TIE (tie, finalizers)
        follow(tie);
    follow_woken();

    /* What is due is dead: it must not spare a key or put off a finalizer. */
    due_first = young_only ? due.length : 0;
    clear_dead_keys();
    make_dead_due();
    keep_due_finalizers();
    follow_woken();

    drop_finished(&weaks);
    drop_finished(&finalizers);
    positions_known = min_size(positions_known, finalizers.first);
    if (!young_only)
        give_back_memory();
}

void fg_forward_ties(void)
{
    keep_due_finalizers();
    FOR_EACH_TIE (tie, finalizers)
        fg_forward(&tie->is.object);
    FOR_EACH_TIE (tie, weaks) {
        fg_forward(&tie->is.object);
        fg_forward(&((gc_weak *)tie->is.object)->key);
        fg_forward(&((gc_weak *)tie->is.object)->value);
    }
}

void fg_each_tie(void (*take)(char *first, char *second, char *kept))
{
    FOR_EACH (tie, weaks.all) {
        const gc_weak *weak = (const gc_weak *)tie->is.object;
        take(tie->is.object, weak->key, weak->value);
    }
    FOR_EACH (tie, finalizers.all)
        if (tie->is.object != NULL)
            take(tie->is.object, NULL, tie->is.data);
    FOR_EACH (finalizer, due) {
        take(NULL, NULL, finalizer->object);
        take(NULL, NULL, finalizer->data);
    }
}
