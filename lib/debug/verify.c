/* It walks the heap and needs no trace: a dead object's slots were sound when
 * it died, and nothing that they point at has moved or been freed since. */
#include "debug/verify.h"

#include "barrier/remembered.h"
#include "debug/dead.h"
#include "debug/overrun.h"
#include "debug/quarantine.h"
#include "debug/trap.h"
#include "debug/unlisted.h"
#include "debug/walk.h"
#include "heap/settings.h"
#include "heap/types.h"
#include "os/backtrace.h"
#include "os/file.h"
#include "os/memory.h"
#include "space/space.h"

#include <stdio.h>

struct checker {
    gc_visitor visitor;
    struct block *from_space;
    char *holder; /* NULL for the roots */
    bool checks_barrier;
    bool is_before; /* the flip, so that fields that are left out are sound */
};

struct place {
    char text[300];
};

static struct escaped name_of(const char *object)
{
    return fg_escape(fg_object_type_name(object), SIZE_MAX);
}

static bool is_in_holder(const struct checker *checker, const void *slot)
{
    return (uintptr_t)slot - (uintptr_t)checker->holder <
           fg_object_size(checker->holder);
}

/* In an array of structs, the offset is within the element. */
static struct place field_of(const char *object, size_t offset)
{
    struct place place;
    const struct type *type = fg_type(header_type(*header_of(object)));
    if (type->head == 0 && type->stride != 0 && offset >= type->stride)
        snprintf(place.text, sizeof place.text,
                 "the field at offset %zu of a %s (element %zu of an array)",
                 offset % type->stride, name_of(object).text,
                 offset / type->stride);
    else
        snprintf(place.text, sizeof place.text,
                 "the field at offset %zu of a %s", offset,
                 name_of(object).text);
    return place;
}

static struct place place_of(const struct checker *checker, const void *slot)
{
    struct place place;
    if (checker->holder == NULL)
        snprintf(place.text, sizeof place.text, "the root at %p", slot);
    else if (is_in_holder(checker, slot))
        return field_of(checker->holder,
                        (size_t)((const char *)slot - checker->holder));
    else
        snprintf(place.text, sizeof place.text, "a traced slot of a %s",
                 name_of(checker->holder).text);
    return place;
}

static _Noreturn void report_stale(const struct checker *checker,
                                   any_pointer *slot)
{
    struct dead_object dead;
    if (fg_decode_poison(*slot, &dead) || fg_find_dead(*slot, &dead))
        fg_say("%s holds %s stale pointer to a %s of %zu bytes; a root is "
               "probably missing where it was stored",
               place_of(checker, slot).text,
               dead.object != NULL ? "a" : "a word that was read through a",
               fg_escape(fg_type(dead.type)->name, SIZE_MAX).text, dead.size);
    else
        fg_say("%s holds the stale pointer %p; a root is probably missing "
               "where it was stored",
               place_of(checker, slot).text, (void *)*slot);
    fg_name_unlisted_fields(checker->from_space, *slot);
    fg_abort_with_backtrace(NULL);
}

static _Noreturn void report_interior(const struct checker *checker,
                                      any_pointer *slot, const char *target)
{
    fg_say("%s holds an interior pointer, %td bytes into a %s; keep the start "
           "of the object and an offset, or use char * or GC_AMBIGUOUS",
           place_of(checker, slot).text, *slot - target, name_of(target).text);
    fg_abort_with_backtrace(NULL);
}

/* A trace function may hand over a decoded copy of the slot. */
static bool was_reported(const struct checker *checker, const void *slot)
{
    char *word = checker->holder - WORD;
    char *end = checker->holder + fg_object_size(checker->holder);
    if (is_in_holder(checker, slot) && fg_has_parts(checker->holder))
        return fg_is_remembered(word) || fg_is_remembered(slot);
    while (word < end && !fg_is_remembered(word))
        word += WORD;
    return word < end;
}

static void check_barrier(const struct checker *checker, const void *slot,
                          const char *target)
{
    if (!checker->checks_barrier || target == NULL || has_state(target, OLD) ||
        was_reported(checker, slot))
        return;
    fg_say("%s was given a pointer to a newer %s without GC_SET; use GC_SET "
           "there, or gc_remember after a memcpy",
           place_of(checker, slot).text, name_of(target).text);
    fg_abort_with_backtrace(NULL);
}

/* An odd value may be a tagged integer, but such a one is unlikely to lie in an
 * object.  A tag on an object's address has always been allowed. */
static void check_odd_value(const struct checker *checker, any_pointer *slot)
{
    static bool has_warned;
    char *target = fg_settings.serves_malloc ? NULL : fg_find_object(*slot);
    if (target == NULL || !checker->is_before)
        return;
    if (*slot >= target + WORD)
        report_interior(checker, slot, target);
    if (!has_warned)
        fg_say("warning: %s holds an interior pointer, %td bytes into a %s, "
               "which no flip follows; use char * or GC_AMBIGUOUS",
               place_of(checker, slot).text, *slot - target,
               name_of(target).text);
    has_warned = true;
}

static void check_slot(const struct checker *checker, any_pointer *slot)
{
    char *value = *slot;
    struct dead_object dead;
    if (has_flag(value, HEADERLESS))
        return;
    if ((uintptr_t)value % WORD != 0) {
        check_odd_value(checker, slot);
        return;
    }
    if (fg_decode_poison(value, &dead))
        report_stale(checker, slot);
    if (heap_offset(value) >= fg_heap.size)
        return;
    char *target = fg_find_object(value);
    if (target != value && fg_settings.serves_malloc)
        return; /* it may be what is left of a pointer to a freed block */
    if (target == NULL)
        report_stale(checker, slot);
    if (target != value)
        report_interior(checker, slot, target);
    check_barrier(checker, slot, target);
}

static void check_slots(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    for (size_t i = 0; i < count; i++)
        check_slot((struct checker *)visitor, &slots[i]);
}

static void check_cursors(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    const struct checker *checker = (struct checker *)visitor;
    for (size_t i = 0; i < count; i++) {
        char *target = fg_find_object(slots[i]);
        if (target == NULL && is_quarantined(slots[i]))
            report_stale(checker, &slots[i]);
        if (target == NULL)
            check_slot(checker, &slots[i]);
        else if (!has_flag(target, HEADERLESS))
            check_barrier(checker, &slots[i], target);
    }
}

/* A word that is a young object's very address is taken to be no accident. */
static void check_words(gc_visitor *visitor, const any_word *words,
                        size_t count)
{
    const struct checker *checker = (struct checker *)visitor;
    for (size_t i = 0; i < count && checker->checks_barrier; i++)
        if (fg_find_object((char *)words[i]) == (char *)words[i])
            check_barrier(checker, &words[i], (char *)words[i]);
}

/* Unless it was there first, and the object came to lie where it points. */
static void excuse_words(gc_visitor *visitor, const any_word *words,
                         size_t count)
{
    (void)visitor;
    for (size_t i = 0; i < count; i++) {
        char *value = (char *)words[i];
        if (range_holds(fg_arena(), value) && fg_find_object(value) != value)
            fg_remember_word(&words[i]);
    }
}

static void ignore_slots(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    fg_ignore_words(visitor, (any_word *)slots, count);
}

static void excuse_object(char *object, void *unused)
{
    (void)unused;
    if (fg_type(header_type(*header_of(object)))->has_ambiguous_words)
        fg_visit_object(
            object, &(gc_visitor){ignore_slots, ignore_slots, excuse_words});
}

static void check_object(char *object, void *context)
{
    struct checker checker = *(const struct checker *)context;
    checker.holder = object;
    checker.checks_barrier &= has_state(object, OLD);
    fg_visit_object(object, &checker.visitor);
    if (checker.is_before)
        fg_warn_of_unlisted_fields(object);
    if (header_type(*header_of(object)) == WEAK_TYPE) {
        checker.checks_barrier = false;
        check_slots(&checker.visitor, (any_pointer *)object, 2);
    }
}

void fg_verify_heap(const struct flip *flip, bool before)
{
    struct checker checker = {{check_slots, check_cursors, check_words},
                              .from_space = flip->from_space,
                              .is_before = before};

    /* The minor flip that this slice rides on has yet to renew the fences. */
    if (before && flip->record.is_sliced && fg_heap.has_barrier)
        return;
    if (before)
        fg_check_headers(flip->from_space);
    else
        fg_fence_heap();
    fg_visit_exact_roots(&flip->roots, &checker.visitor);
    checker.checks_barrier =
        before && fg_heap.has_barrier && !fg_heap.is_unwatched;
    fg_each_object(flip->from_space, check_object, &checker);
    if (!before && fg_heap.has_barrier)
        fg_each_object(NULL, excuse_object, NULL);
}
