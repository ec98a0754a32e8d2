/* The header and its macros in a program that keeps to C89. */
#include <flipgc.h>

typedef struct cell {
    struct cell *next;
    char *name;
} cell;
GC_TYPE(cell, next, name);

static cell *push(cell *next)
{
    cell *made = NULL;
    GC_ROOT(next, made);
    made = GC_NEW(cell);
    GC_SET(made->next, next);
    GC_SET(made->name, gc_strndup("cellar", 4));
    return made;
}

int main(void)
{
    int refused = gc_init(GC_PRECISE | GC_GENERATIONAL);
    cell *lists[1] = {NULL};
    GC_ROOT_ARRAY(lists, 1);
    lists[0] = push(push(NULL));
    gc_collect();
    return refused != 0 || lists[0]->next->name[3] != 'l';
}
