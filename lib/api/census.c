/* gc_census.  It counts with the world stopped, and prints afterwards. */
#include "api/calls.h"

#include "containers/vector.h"
#include "debug/inspect.h"
#include "heap/types.h"
#include "os/file.h"
#include "os/lock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct row {
    const char *name;
    bool is_untyped;
    size_t objects;
    size_t bytes;
    size_t pinned;
};

/* A row for each type; the first, which no type has, is malloc's. */
static VECTOR(struct row) rows;
static struct lock rows_lock;

static void count_objects(const struct live_graph *graph, void *context)
{
    (void)context;
    if (!RESERVE(rows, fg_type_count()))
        return;
    rows.length = fg_type_count();
    for (unsigned i = 0; i < rows.length; i++)
        rows.items[i] =
            (struct row){.name = i == 0 ? "malloc" : fg_type(i)->name,
                         .is_untyped = i == 0 || fg_type(i)->kind == UNTYPED};
    for (size_t i = 0; i < graph->step_count; i++) {
        const char *object = graph->steps[i].object;
        bool is_malloced = has_flag(object, HEADERLESS);
        struct row *row =
            &rows.items[is_malloced ? 0 : header_type(*header_of(object))];
        size_t bytes = fg_object_bytes(object);
        row->objects++;
        row->bytes += bytes;
        row->pinned += is_malloced || has_state(object, PINNED) ? bytes : 0;
    }
}

static int by_name(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    int order = strcmp(a->name, b->name);
    return order != 0 ? order : a->is_untyped - b->is_untyped;
}

static int by_bytes(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;
    return a->bytes != b->bytes ? (a->bytes < b->bytes) - (a->bytes > b->bytes)
                                : by_name(a, b);
}

static void add(struct row *sum, const struct row *row)
{
    sum->objects += row->objects;
    sum->bytes += row->bytes;
    sum->pinned += row->pinned;
}

/* One GC_TYPE can have several layouts, which mean nothing to the reader. */
static void merge_namesakes(void)
{
    size_t kept = 0;
    qsort(rows.items, rows.length, sizeof *rows.items, by_name);
    FOR_EACH (row, rows) {
        if (kept != 0 && by_name(&rows.items[kept - 1], row) == 0)
            add(&rows.items[kept - 1], row);
        else if (row->objects != 0)
            rows.items[kept++] = *row;
    }
    rows.length = kept;
}

static void print_row(const struct row *row, FILE *stream)
{
    fprintf(stream, "%12zu %14zu %14zu  %s%s\n", row->objects, row->bytes,
            row->pinned, fg_escape(row->name, SIZE_MAX).text,
            row->is_untyped ? " (untyped)" : "");
}

static void print_rows(FILE *stream)
{
    struct row all = {.name = "total"};
    struct row untyped = {.name = "of which untyped"};
    merge_namesakes();
    qsort(rows.items, rows.length, sizeof *rows.items, by_bytes);
    fprintf(stream, "flipgc: live objects by type\n%12s %14s %14s  type\n",
            "objects", "bytes", "pinned bytes");
    FOR_EACH (row, rows) {
        print_row(row, stream);
        add(&all, row);
        if (row->is_untyped)
            add(&untyped, row);
    }
    print_row(&all, stream);
    print_row(&untyped, stream);
}

int fg_gc_census(FILE *stream)
{
    if (stream == NULL)
        stream = stderr;
    if (!start_library())
        return -1;
    fg_acquire(&rows_lock);
    rows.length = 0;
    int status = fg_inspect(count_objects, NULL)
                     ? fg_status(rows.length != 0 ? 0 : ENOMEM)
                     : -1;
    if (status == 0)
        print_rows(stream);
    fg_release(&rows_lock);
    return status == 0 && fflush(stream) == 0 ? 0 : -1;
}
