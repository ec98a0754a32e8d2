#include "flip/barrier.h"

#include "barrier/remembered.h"
#include "heap/settings.h"
#include "space/mutator.h"
#include "trace/forward.h"
#include "trace/mark.h"

/* A word on from a header is its object's start, and a word on from any slot is
 * in that slot's object or just past it. */
static char *object_around(const char *word)
{
    return fg_find_object(word + WORD);
}

/* A young object that is already pinned passes too, and that does no harm. */
static bool stays_in_place(const char *object)
{
    return !has_flag(object, CONDEMNED) || is_marked(object);
}

void fg_allow_for_stores(const any_word *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char *object = fg_find_object(untag(words[i]));
        if (object == NULL || has_flag(object, HEADERLESS) ||
            block_at(object)->is_guarded ||
            holds_no_pointers(*header_of(object)))
            continue;
        if (header_kind(*header_of(object)) == TRACED)
            fg_pin_words((const any_word *)object,
                         fg_object_size(object) / WORD);
        if (fg_settings.generational && stays_in_place(object))
            fg_remember_word(header_of(object));
    }
}

static bool is_in_old_object(char *word)
{
    const char *object = object_around(word);
    return object != NULL && is_marked(object);
}

void fg_forget_young_slots(const struct block *block)
{
    fg_sift_remembered(block, is_in_old_object);
}

/* Remembered words are scattered, and so is what they point at.  They are taken
 * in batches, so that the waits for memory overlap. */
struct reading {
    gc_visitor *visitor;
    char *done; /* all below this has been visited */
    size_t count;
    struct range batch[32];
};

static void visit_words(struct reading *reading, struct range words)
{
    char *word = words.start > reading->done ? words.start : reading->done;
    while (word < words.end) {
        char *object = object_around(word);
        if (object == NULL) {
            word += WORD;
            continue;
        }
        char *end = object + fg_object_size(object);
        if (word < object || !fg_has_parts(object))
            word = object;
        else if (words.end < end)
            end = words.end;
        fg_visit_part(object, (size_t)(word - object), (size_t)(end - object),
                      reading->visitor);
        word = reading->done = end > word ? end : word + WORD;
    }
}

static void visit_batch(struct reading *reading)
{
    for (size_t i = 0; i < reading->count; i++)
        __builtin_prefetch(reading->batch[i].start, 1);
    for (size_t i = 0; i < reading->count; i++) {
        char *value = *(any_pointer *)reading->batch[i].start;
        if (has_flag(value, CONDEMNED))
            __builtin_prefetch(header_of(value), 1);
    }
    for (size_t i = 0; i < reading->count; i++)
        visit_words(reading, reading->batch[i]);
    reading->count = 0;
}

static void add_to_batch(struct range words, void *context)
{
    struct reading *reading = context;
    reading->batch[reading->count++] = words;
    if (reading->count == COUNT_OF(reading->batch))
        visit_batch(reading);
}

void fg_visit_remembered(gc_visitor *visitor)
{
    struct reading reading = {.visitor = visitor};
    fg_each_remembered(add_to_batch, &reading);
    visit_batch(&reading);
}

/* A thread may go on filling its newest object, now old, with plain stores. */
void fg_restart_barrier(void)
{
    if (!fg_settings.generational)
        return;
    fg_clear_remembered();
    for (struct mutator *each = fg_mutators; each != NULL; each = each->next) {
        each->newest = each != fg_self ? fg_survivor(each->newest) : NULL;
        if (each->newest != NULL)
            fg_remember_word(header_of(each->newest));
    }
}
