/* The report on a stale pointer's first use.  The program is about to end, and
 * may have stopped anywhere: nothing here takes the heap's lock. */
#include "collect/verify.h"

#include "heap/quarantine.h"
#include "heap/types.h"
#include "os/backtrace.h"
#include "os/file.h"

#include <stdlib.h>

enum { DEPTH = 16, MAX_SUSPECTS = 3 };

struct search {
    const char *dead;
    int suspects;
};

/* A flip would have updated a listed field, so this one is not listed. */
static void name_unlisted_fields(char *object, void *context)
{
    struct search *search = context;
    uint64_t header = *header_of(object);
    if (header_type(header) < FIRST_DECLARED ||
        header_kind(header) == UNTYPED || header_kind(header) == REFS)
        return;
    const struct type *type = fg_type(header_type(header));
    for (size_t at = 0; at < fg_object_size(object); at += WORD) {
        if (*(any_pointer *)(object + at) != search->dead ||
            search->suspects++ >= MAX_SUSPECTS)
            continue;
        fg_say(
            "a %s holds that pointer at offset %zu, which its %s leaves out; "
            "if it is a pointer field, list it",
            fg_escape(type->name, SIZE_MAX).text,
            type->head == 0 && type->stride != 0 ? at % type->stride : at,
            type->trace != NULL ? "trace function" : "GC_TYPE");
    }
}

static _Noreturn void say_where_and_abort(char *code)
{
    void *addresses[DEPTH];
    size_t depth = fg_backtrace(code, addresses, DEPTH);
    fg_say("it was used at");
    for (size_t i = 0; i < depth; i++)
        fg_say_location((char *)addresses[i] - (i != 0));
    abort();
}

static void on_fault(char *address, char *code)
{
    struct epitaph epitaph;
    if (fg_read_epitaph(address, &epitaph)) {
        fg_say("use of a pointer that was read through a stale pointer to a %s "
               "of %zu bytes; a root is probably missing",
               fg_escape(fg_type(epitaph.type)->name, SIZE_MAX).text,
               epitaph.size);
        say_where_and_abort(code);
    }
    if (!has_flag(address, IN_USE) || !block_at(address)->quarantined)
        return;
    struct search search = {fg_exhume(address), 0};
    if (search.dead == NULL) {
        fg_say("use of the stale pointer %p; a root is probably missing",
               (void *)address);
        say_where_and_abort(code);
    }
    fg_say(
        "use of a stale pointer to a %s of %zu bytes, which a flip has moved "
        "or freed; a root is probably missing",
        fg_escape(fg_object_type_name(search.dead), SIZE_MAX).text,
        fg_object_size(search.dead));
    fg_each_object(name_unlisted_fields, &search);
    say_where_and_abort(code);
}

void fg_arm_trap(void)
{
    fg_catch_faults(on_fault);
}
