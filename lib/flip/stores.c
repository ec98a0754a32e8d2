#include "flip/stores.h"

#include "barrier/barrier.h"
#include "barrier/remembered.h"
#include "containers/table.h"
#include "heap/settings.h"
#include "os/link-map.h"
#include "space/mutator.h"
#include "trace/keep.h"

/* A deep recursion points at one object from every frame. */
static struct table searched;

static void search_once(const char *object, gc_visitor *visitor)
{
    size_t size = fg_object_size(object);
    struct entry *entry =
        size > SMALL_OBJECT ? fg_table_add(&searched, (uintptr_t)object) : NULL;
    if (entry == NULL || entry->value++ == 0)
        visitor->ambiguous(visitor, (const any_word *)object, size / WORD);
}

/* Whether the program can call gc_remember, once a flip has had to ask. */
static enum { UNASKED, NEVER, PERHAPS } remembers;

/* To scan a large array again would break a short pause, and a server's idle
 * thread often points at one.  Most programs have no such call to make. */
static bool may_await_remembering(const char *object)
{
    if (fg_settings.max_pause == 0 || block_at(object)->object == NULL ||
        fg_has_remembered)
        return true;
    if (remembers == UNASKED)
        remembers = fg_may_be_linked_to("gc_remember") ? PERHAPS : NEVER;
    return remembers == PERHAPS;
}

void fg_finish_allowing_for_stores(void)
{
    remembers = UNASKED;
    fg_table_clear(&searched);
}

void fg_allow_for_stores(const any_word *words, size_t count,
                         gc_visitor *visitor)
{
    for (size_t i = 0; i < count; i++) {
        char *object = fg_find_object(untag(words[i]));
        if (object == NULL || has_flag(object, HEADERLESS) ||
            block_at(object)->is_guarded ||
            holds_no_pointers(*header_of(object)))
            continue;
        if (is_unswept(block_at(object)) && !has_state(object, CYCLE_MARKED))
            continue;
        if (header_kind(*header_of(object)) == TRACED)
            search_once(object, visitor);
        if (fg_heap.has_barrier && has_state(object, OLD) &&
            may_await_remembering(object))
            fg_remember_word(header_of(object));
    }
}

/* Remembered words are scattered, and so is what they point at.  They are taken
 * in batches, so that the waits for memory overlap. */
struct reading {
    unsigned bits;
    gc_visitor *visitor;
    char *done; /* all below this has been visited */
    size_t bytes;
    size_t count;
    struct range batch[32];
};

static void visit_words(struct reading *reading, struct range words)
{
    if (words.start < reading->done)
        words.start = reading->done;
    if (words.start >= words.end)
        return;
    reading->done = fg_visit_range(words, reading->bits, reading->visitor);
    if (reading->done > words.end + LARGEST_MOVABLE)
        reading->bytes += (size_t)(reading->done - words.start);
}

static void visit_batch(struct reading *reading)
{
    for (size_t i = 0; i < reading->count; i++) {
        __builtin_prefetch(reading->batch[i].start, 1);
        __builtin_prefetch(state_at(reading->batch[i].start));
    }
    for (size_t i = 0; i < reading->count; i++) {
        const char *word = reading->batch[i].start;
        if (has_flag(word, IN_USE) && !block_at(word)->is_guarded &&
            has_flag(*(any_pointer *)word, CONDEMNED))
            __builtin_prefetch(header_of(*(any_pointer *)word), 1);
    }
    for (size_t i = 0; i < reading->count; i++)
        visit_words(reading, reading->batch[i]);
    reading->count = 0;
}

static void add_to_batch(struct range words, void *context)
{
    struct reading *reading = context;
    if (reading->count == COUNT_OF(reading->batch))
        visit_batch(reading);
    reading->batch[reading->count++] = words;
}

size_t fg_visit_remembered(unsigned bits, gc_visitor *visitor)
{
    struct reading reading = {.bits = bits, .visitor = visitor};
    fg_each_remembered(add_to_batch, &reading);
    visit_batch(&reading);
    return reading.bytes;
}

void fg_forward_newest(const struct trace *trace)
{
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next)
        each->newest = each != fg_self && fg_heap.has_barrier
                           ? fg_survivor(trace, each->newest)
                           : NULL;
}

/* A thread may go on filling its newest object, now old, with plain stores. */
void fg_restart_barrier(void)
{
    if (!fg_heap.has_barrier)
        return;
    fg_clear_remembered();
    fg_watch_heap();
    fg_unwatched_bytes = 0;
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next)
        if (each->newest != NULL)
            fg_remember_word(header_of(each->newest));
}
