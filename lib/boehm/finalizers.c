#include "boehm/finalizers.h"

#include "boehm/lock.h"
#include "boehm/options.h"
#include "containers/table.h"
#include "containers/vector.h"
#include "space/cell.h"
#include "trace/cheney.h"
#include "trace/keep.h"

#include <errno.h>

enum order {
    ORDERED,      /* after those of all the objects that can reach its own */
    IGNORES_SELF, /* the same, but its object may point at itself */
    UNORDERED,    /* it holds up no other */
    LAST          /* ORDERED, and it waits for UNORDERED ones too */
};

/* Records are linked by their numbers.  0 is none. */
struct finalizer {
    char *object;
    void *data;
    finalizer_fn *finalize;
    uint32_t next; /* in the queue, or among the unused */
    uint8_t order;
    bool is_registered;
};

static struct {
    VECTOR(struct finalizer) records;
    struct table by_object; /* the registered ones */
    uint32_t unused;
    uint32_t first, last; /* of the queue */
    uint32_t unreported;  /* the first that the last flip queued */
    size_t new_count;
    size_t notified_at; /* GC_gc_no */
    char *in_cycle;
} finalizers;

/* A finalizer that allocates should seldom run others within it.  But one that
 * left by longjmp must not stop them for good. */
static FG_THREAD_LOCAL unsigned calls_to_skip;

static struct finalizer *record(size_t number)
{
    return &finalizers.records.items[number - 1];
}

static uint32_t number_of(const struct finalizer *finalizer)
{
    return (uint32_t)(finalizer - finalizers.records.items) + 1;
}

static void discard(struct finalizer *finalizer)
{
    *finalizer = (struct finalizer){.next = finalizers.unused};
    finalizers.unused = number_of(finalizer);
}

static struct finalizer *add(char *object)
{
    if (finalizers.unused == 0) {
        if (!APPEND(finalizers.records, (struct finalizer){0}))
            return NULL;
        finalizers.unused = (uint32_t)finalizers.records.length;
    }
    struct entry *entry =
        fg_table_add(&finalizers.by_object, (uintptr_t)object);
    if (entry == NULL)
        return NULL;
    entry->value = finalizers.unused;
    finalizers.unused = record(entry->value)->next;
    finalizers.new_count++;
    return record(entry->value);
}

/* Returns the finalizer that the object had. */
static struct finalizer replace(struct finalizer wanted)
{
    struct entry *entry =
        fg_table_find(&finalizers.by_object, (uintptr_t)wanted.object);
    struct finalizer *place = entry != NULL ? record(entry->value) : NULL;
    struct finalizer old = place != NULL ? *place : (struct finalizer){0};
    if (wanted.finalize != NULL) {
        if (place != NULL || (place = add(wanted.object)) != NULL)
            *place = wanted;
        else
            fg_warn("flipgc: there is no memory for the finalizer of %p\n",
                    (uintptr_t)wanted.object);
    } else if (place != NULL) {
        fg_table_remove(&finalizers.by_object, entry);
        discard(place);
        finalizers.new_count -= finalizers.new_count != 0;
    }
    return old;
}

static void register_finalizer(struct finalizer wanted,
                               finalizer_fn **old_finalize, void **old_data)
{
    struct finalizer old = {0};
    wanted.is_registered = true;
    lock_allocator();
    if (cell_around(wanted.object) != NULL)
        old = replace(wanted);
    if (old_finalize != NULL)
        *old_finalize = old.finalize;
    if (old_data != NULL)
        *old_data = old.data;
    unlock_allocator();
}

#define REGISTRAR(name, its_order)                                             \
    FG_EXPORT void GC_##name(void *object, finalizer_fn *finalize, void *data, \
                             finalizer_fn **old_finalize, void **old_data)     \
    {                                                                          \
        register_finalizer(                                                    \
            (struct finalizer){object, data, finalize, .order = (its_order)},  \
            old_finalize, old_data);                                           \
    }                                                                          \
    ALIAS(GC_debug_##name, GC_##name);
REGISTRAR(register_finalizer, ORDERED)
REGISTRAR(register_finalizer_ignore_self, IGNORES_SELF)
REGISTRAR(register_finalizer_no_order, UNORDERED)
REGISTRAR(register_finalizer_unreachable, LAST)

static void visit_word(gc_visitor *visitor, const void *word)
{
    if (word != NULL)
        visitor->ambiguous(visitor, &(any_word){(uintptr_t)word}, 1);
}

void fg_visit_finalizer_roots(gc_visitor *visitor)
{
    FOR_EACH (each, finalizers.records) {
        visit_word(visitor, each->data);
        if (!each->is_registered)
            visit_word(visitor, cell_around(each->object));
    }
}

struct self_filter {
    gc_visitor visitor;
    gc_visitor *marker;
    struct range self;
};

static void mark_others(gc_visitor *visitor, const any_word *words,
                        size_t count)
{
    const struct self_filter *filter = (const struct self_filter *)visitor;
    for (size_t i = 0; i < count; i++)
        if (!range_holds(filter->self, (const void *)words[i]))
            filter->marker->ambiguous(filter->marker, &words[i], 1);
}

/* The cell of a registered object that has not been marked, or NULL. */
static char *unreached(const struct finalizer *finalizer,
                       const struct tracer *tracer)
{
    char *cell =
        finalizer->is_registered ? cell_around(finalizer->object) : NULL;
    return cell != NULL && !is_alive(tracer->trace, cell) ? cell : NULL;
}

static void mark_what_must_wait(const struct finalizer *finalizer,
                                struct tracer *tracer)
{
    char *cell = unreached(finalizer, tracer);
    if (cell == NULL || finalizer->order == UNORDERED)
        return;
    gc_visitor *marker = &tracer->visitor;
    struct self_filter filter = {{.ambiguous = mark_others},
                                 marker,
                                 {cell, cell + cell_size(block_at(cell))}};
    fg_visit_object(cell, finalizer->order == IGNORES_SELF ? &filter.visitor
                                                           : marker);
    fg_scan(tracer);
    if (is_alive(tracer->trace, cell))
        finalizers.in_cycle = cell;
}

static void enqueue(struct finalizer *finalizer)
{
    uint32_t number = number_of(finalizer);
    fg_table_remove(
        &finalizers.by_object,
        fg_table_find(&finalizers.by_object, (uintptr_t)finalizer->object));
    finalizer->is_registered = false;
    finalizer->next = 0;
    if (finalizers.first != 0)
        record(finalizers.last)->next = number;
    else
        __atomic_store_n(&finalizers.first, number, __ATOMIC_RELAXED);
    finalizers.last = number;
    if (finalizers.unreported == 0)
        finalizers.unreported = number;
}

/* All are chosen before any is marked, since one may point at another. */
static void queue_unreached(bool last_ones, struct tracer *tracer)
{
    uint32_t before = finalizers.first != 0 ? finalizers.last : 0;
    FOR_EACH (each, finalizers.records)
        if ((each->order == LAST) == last_ones &&
            unreached(each, tracer) != NULL)
            enqueue(each);
    for (uint32_t n = before != 0 ? record(before)->next : finalizers.first;
         n != 0; n = record(n)->next)
        visit_word(&tracer->visitor, cell_around(record(n)->object));
    fg_scan(tracer);
}

void fg_queue_finalizers(struct tracer *tracer)
{
    bool has_last_ones = false;
    finalizers.new_count = 0;
    FOR_EACH (each, finalizers.records) {
        /* GC_free has taken the object from under its finalizer. */
        if (each->is_registered && cell_around(each->object) == NULL)
            replace((struct finalizer){.object = each->object});
        mark_what_must_wait(each, tracer);
        has_last_ones |= each->order == LAST;
    }
    queue_unreached(false, tracer);
    if (has_last_ones)
        queue_unreached(true, tracer);
}

void fg_report_finalizers(void)
{
    object_fn *report = fg_boehm.on_finalizable;
    for (uint32_t n = finalizers.unreported; n != 0 && report != NULL;
         n = record(n)->next)
        report(record(n)->object);
    if (finalizers.in_cycle != NULL)
        fg_warn("flipgc: %p is in a cycle, so its finalizer cannot run\n",
                (uintptr_t)finalizers.in_cycle);
    finalizers.unreported = 0;
    finalizers.in_cycle = NULL;
}

size_t fg_count_new_finalizers(void)
{
    return finalizers.new_count;
}

FG_EXPORT int GC_should_invoke_finalizers(void)
{
    return __atomic_load_n(&finalizers.first, __ATOMIC_RELAXED) != 0;
}

static bool run_next(void)
{
    /* The copy keeps the object alive from the stack while the call lasts. */
    volatile struct finalizer taken = {0};
    lock_allocator();
    if (finalizers.first != 0) {
        taken = *record(finalizers.first);
        discard(record(finalizers.first));
        __atomic_store_n(&finalizers.first, taken.next, __ATOMIC_RELAXED);
    }
    unlock_allocator();
    if (taken.object == NULL)
        return false;
    taken.finalize(taken.object, taken.data);
    taken.object = taken.data = NULL;
    return true;
}

FG_EXPORT int GC_invoke_finalizers(void)
{
    int count = 0;
    while (GC_should_invoke_finalizers() && run_next())
        count++;
    return count;
}

void fg_attend_to_finalizers(void)
{
    if (LIKELY(!GC_should_invoke_finalizers()) || fg_lock_depth != 0)
        return;
    int saved = errno;
    notify_fn *notify = GC_finalizer_notifier;
    if (GC_finalize_on_demand) {
        size_t now = GC_gc_no;
        if (notify != NULL && __atomic_exchange_n(&finalizers.notified_at, now,
                                                  __ATOMIC_RELAXED) != now)
            notify();
    } else if (calls_to_skip == 0 || --calls_to_skip == 0) {
        calls_to_skip = 64;
        GC_invoke_finalizers();
        calls_to_skip = 0;
    }
    errno = saved;
}

FG_EXPORT void GC_finalize_all(void)
{
    do {
        lock_allocator();
        FOR_EACH (each, finalizers.records)
            if (each->is_registered)
                enqueue(each);
        finalizers.unreported = 0;
        unlock_allocator();
    } while (GC_invoke_finalizers() != 0);
}
