#include "debug/trap.h"

#include "debug/dead.h"
#include "debug/quarantine.h"
#include "debug/walk.h"
#include "heap/types.h"
#include "os/backtrace.h"
#include "os/fault.h"
#include "os/file.h"
#include "space/mutator.h"
#include "space/object.h"
#include "world/world.h"

enum { MAX_SUSPECTS = 3 };

struct search {
    gc_visitor visitor;
    struct dead_object dead;
    const any_pointer *word;
    bool is_listed;
    struct suspect {
        unsigned type;
        size_t offset;
    } named[MAX_SUSPECTS];
    size_t named_count;
};

static bool points_at(const struct dead_object *dead, const char *value)
{
    struct dead_object poisoned;
    if (dead->object != NULL)
        return (uintptr_t)value - (uintptr_t)dead->object < dead->size;
    return has_flag(value, IN_USE) && !block_at(value)->is_guarded &&
           fg_decode_poison(*(any_pointer *)align_down(value, WORD),
                            &poisoned) &&
           poisoned.type == dead->type && poisoned.size == dead->size;
}

static void note_if_listed(gc_visitor *visitor, any_pointer *slots,
                           size_t count)
{
    struct search *search = (struct search *)visitor;
    search->is_listed |= search->word >= slots && search->word < slots + count;
}

static bool is_listed(struct search *search, char *object, size_t offset)
{
    search->word = (any_pointer *)(object + offset);
    search->is_listed = false;
    fg_visit_part(object, offset, offset + WORD, &search->visitor);
    return search->is_listed;
}

static bool is_news(struct search *search, struct suspect suspect)
{
    for (size_t i = 0; i < search->named_count; i++)
        if (search->named[i].type == suspect.type &&
            search->named[i].offset == suspect.offset)
            return false;
    if (search->named_count == MAX_SUSPECTS)
        return false;
    search->named[search->named_count++] = suspect;
    return true;
}

static void name_field(struct search *search, unsigned number, size_t offset)
{
    const struct type *type = fg_type(number);
    if (type->stride != 0 && offset >= type->head)
        offset = type->head + (offset - type->head) % type->stride;
    if (!is_news(search, (struct suspect){number, offset}))
        return;
    if (number == ATOMIC_TYPE)
        fg_say("a block from gc_malloc_atomic holds that pointer at offset "
               "%zu; no flip looks there, so use gc_malloc or GC_NEW",
               offset);
    else
        fg_say("an object of type %s holds that pointer at offset %zu, which "
               "its %s leaves out; if that is a pointer field, list it",
               fg_escape(type->name, SIZE_MAX).text, offset,
               type->trace != NULL ? "trace function" : "GC_TYPE");
}

static void search_object(char *object, void *context)
{
    struct search *search = context;
    uint64_t header = *header_of(object);
    if (header_kind(header) == UNTYPED || header_type(header) == WEAK_TYPE)
        return;
    for (size_t at = 0; at < fg_object_size(object); at += WORD)
        if (points_at(&search->dead, *(any_pointer *)(object + at)) &&
            !is_listed(search, object, at))
            name_field(search, header_type(header), at);
}

void fg_name_unlisted_fields(struct block *from_space, const void *stale)
{
    struct search search = {
        .visitor = {note_if_listed, note_if_listed, fg_ignore_words}};
    if (fg_decode_poison(stale, &search.dead) ||
        fg_find_dead(stale, &search.dead))
        fg_each_object(from_space, search_object, &search);
}

static void describe(const char *address)
{
    struct dead_object dead;
    if (fg_decode_poison(address, &dead))
        fg_say("use of a pointer that was read through a stale pointer to a %s "
               "of %zu bytes; a root is probably missing",
               fg_escape(fg_type(dead.type)->name, SIZE_MAX).text, dead.size);
    else if (fg_find_dead(address, &dead))
        fg_say("use of a stale pointer to a %s of %zu bytes, which a flip has "
               "moved or freed; a root is probably missing",
               fg_escape(fg_type(dead.type)->name, SIZE_MAX).text, dead.size);
    else
        fg_say("use of the stale pointer %p; a root is probably missing",
               (const void *)address);
}

struct fault {
    char *address;
    char *code;
};

static void report_aside(void *argument, char *left_at)
{
    const struct fault *fault = argument;
    (void)left_at;
    describe(fault->address);
    if (fg_stop_world() == NULL) {
        fg_settle_mutators();
        fg_name_unlisted_fields(NULL, fault->address);
    }
    fg_abort_with_backtrace(fault->code);
}

/* The library follows the program's pointers with the heap locked only in a
 * flip.  The handler's own stack may be too small for the report. */
static void on_fault(char *address, char *code)
{
    struct dead_object dead;
    if (!is_quarantined(address) && !fg_decode_poison(address, &dead))
        return;
    if (fg_is_running_aside()) {
        describe(address);
        fg_abort_with_backtrace(code);
    }
    fg_lock_heap();
    fg_run_aside(report_aside, &(struct fault){address, code});
}

void fg_arm_trap(void)
{
    fg_catch_faults(on_fault);
}
