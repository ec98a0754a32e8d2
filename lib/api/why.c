/* gc_why.  The path is noted with the world stopped, and printed afterwards:
 * stdio takes locks. */
#include "api/calls.h"

#include "debug/inspect.h"
#include "os/file.h"
#include "os/symbols.h"

#include <errno.h>

/* Of a longer path, the two ends are shown. */
enum { SHOWN = 40 };

struct hop {
    uintptr_t hidden; /* complemented, so that the question leaves no root */
    const char *type;
    size_t size;
    size_t offset;
    enum link_kind kind;
};

struct path {
    uintptr_t hidden;
    struct root root;
    size_t length;
    struct hop hops[SHOWN];
};

static bool is_shown(const struct path *path, size_t position)
{
    return position < SHOWN / 2 || position + SHOWN / 2 >= path->length;
}

static struct hop *hop_at(struct path *path, size_t position)
{
    return &path->hops[position < SHOWN / 2
                           ? position
                           : position - excess(path->length, SHOWN)];
}

static void note_path(const struct live_graph *graph, void *context)
{
    struct path *path = context;
    const char *object = fg_find_object((char *)~path->hidden);
    const struct step *last = NULL;
    for (size_t i = 0; i < graph->step_count && last == NULL; i++)
        if (graph->steps[i].object == object)
            last = &graph->steps[i];
    if (last == NULL)
        return;

    const struct step *step = last;
    for (path->length = 1; !step->is_first; path->length++)
        step = &graph->steps[step->from];
    path->root = graph->roots[step->from];
    step = last;
    for (size_t position = path->length; position-- > 0;) {
        if (is_shown(path, position))
            *hop_at(path, position) = (struct hop){
                ~(uintptr_t)step->object, fg_object_type_name(step->object),
                fg_object_size(step->object), step->word * WORD, step->kind};
        if (position > 0)
            step = &graph->steps[step->from];
    }
}

static void print_root(const struct path *path, FILE *stream)
{
    char module[512];
    fprintf(stream, "  root: %s", path->root.source);
    if (fg_name_address(path->root.address, module, sizeof module))
        fprintf(stream, ", at %s", module);
    else if (path->root.address != NULL)
        fprintf(stream, ", at %p", path->root.address);
    fputc('\n', stream);
}

static void print_hop(const struct hop *hop, bool is_first, FILE *stream)
{
    if (hop->kind == BY_WEAK_ENTRY)
        fputs("  as an ephemeron's value or a finalizer's data", stream);
    else if (!is_first)
        fprintf(stream, "  offset %zu", hop->offset);
    fprintf(stream, "%s -> %p, %s of %zu bytes%s\n", is_first ? " " : "",
            (void *)~hop->hidden, fg_escape(hop->type, SIZE_MAX).text,
            hop->size, hop->kind == BY_WORD ? " (ambiguous)" : "");
}

int fg_gc_why(const void *object, FILE *stream)
{
    if (!has_flag(object, IN_USE))
        return fg_status(EINVAL);
    struct path path = {.hidden = ~(uintptr_t)object};
    __asm__ volatile("" : "+m"(path));
    if (!fg_inspect(note_path, &path))
        return -1;
    if (stream == NULL)
        stream = stderr;
    fprintf(stream, "flipgc: %p is %s\n", (void *)~path.hidden,
            path.length != 0 ? "kept alive by this path:" : "unreachable");
    if (path.length != 0)
        print_root(&path, stream);
    for (size_t i = 0; i < path.length; i++) {
        if (is_shown(&path, i))
            print_hop(hop_at(&path, i), i == 0, stream);
        else if (i == SHOWN / 2)
            fprintf(stream, "  ... %zu more steps ...\n", path.length - SHOWN);
    }
    return fflush(stream) == 0 ? path.length != 0 : -1;
}
