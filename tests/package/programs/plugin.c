/* A library that makes an object with a trace function, for host.c. */
#include <flipgc.h>

typedef struct {
    char *text;
} box;

static void trace_box(box *self, gc_visitor *visitor)
{
    gc_visit(visitor, &self->text);
}
GC_TYPE_TRACED(box, trace_box);

void *make_box(void *unused);
void *make_box(void *unused)
{
    (void)unused;
#ifdef HOLDS_LIBRARY
    char **made = gc_malloc(sizeof *made);
#else
    char **made = &GC_NEW(box)->text;
#endif
    *made = gc_strdup("boxed");
    gc_collect();
    return made;
}
