/* Writes that run past the end of an object. */
#include "scenes.h"

static OWN_FRAME void overrun(void *object, int byte, size_t count)
{
    memset((char *)object + gc_size(object), byte, count);
    collect();
}

static void overrun_new_node(int byte, size_t count)
{
    node *list = make_list(3);
    GC_ROOT(list);
    overrun(list->right, byte, count);
}

void overrun_with_text(void)
{
    overrun_new_node('x', 8);
}

void overrun_with_zeros(void)
{
    overrun_new_node(0, 16);
}

void overrun_by_a_nul(void)
{
    overrun_new_node(0, 1);
}

/* This leaves a header that is sound but for its size. */
void overrun_by_a_letter(void)
{
    overrun_new_node('x', 1);
}

void overrun_among_many(void)
{
    node *list = make_list(3000);
    GC_ROOT(list);
    overrun(list->right->right, 'y', 8);
}

static void overrun_survivor(void *object)
{
    GC_ROOT(object);
    collect();
    overrun(object, 'x', 1);
}

void overrun_after_a_flip(void)
{
    overrun_survivor(GC_NEW(node));
}

void overrun_old_large(void)
{
    overrun_survivor(GC_NEW_ARRAY(node, 10000));
}

void overrun_new_large(void)
{
    overrun(GC_NEW_ARRAY(node, 10000), 0, 1);
}
