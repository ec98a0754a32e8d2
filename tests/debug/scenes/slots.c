/* Slots that are left out, hold the wrong thing, or are stored to unseen. */
#include "scenes.h"

typedef struct entry {
    node *listed;
    long count;
    node *unlisted;
} entry;
GC_TYPE(entry, listed);

/* Without GC_PRECISE, a copy in a register would hide the mistake. */
static OWN_FRAME entry *new_entry(void)
{
    entry *e = GC_NEW(entry);
    GC_ROOT(e);
    GC_SET(e->unlisted, make_list(1));
    return e;
}

void leave_field_out(void)
{
    entry *e = new_entry();
    GC_ROOT(e);
    collect();
    read_from(&e->unlisted->key);
}

/* The target lives on, but moves. */
void leave_field_out_of_an_array(void)
{
    entry *all = GC_NEW_ARRAY(entry, 100);
    node *target = NULL;
    GC_ROOT(all, target);
    target = make_list(1);
    for (int i = 0; i < 100; i++)
        all[i].unlisted = target;
    collect();
    read_from(&all[50].unlisted->key);
}

void copy_from_a_field_left_out(void)
{
    entry *e = new_entry();
    GC_ROOT(e);
    collect();
    GC_SET(e->listed, e->unlisted);
    collect();
}

typedef struct variant {
    bool is_boxed;
    node *box;
} variant;

static void trace_variant(variant *v, gc_visitor *visitor)
{
    if (v->is_boxed)
        gc_visit(visitor, &v->box);
}
GC_TYPE_TRACED(variant, trace_variant);

void leave_slot_untraced(void)
{
    variant *v = GC_NEW(variant);
    GC_ROOT(v);
    GC_SET(v->box, make_list(1));
    collect();
    read_from(&v->box->key);
}

void keep_pointer_in_atomic(void)
{
    node **bytes = gc_malloc_atomic(4 * sizeof(node *));
    GC_ROOT(bytes);
    GC_SET(bytes[3], make_list(1));
    collect();
    read_from(&bytes[3]->key);
}

void root_interior(void)
{
    long *inside = &make_list(1)->key;
    GC_ROOT(inside);
    collect();
}

void store_interior(void)
{
    node *holder = make_list(1);
    GC_ROOT(holder);
    GC_SET(holder->right, GC_NEW_ARRAY(node, 4) + 2);
    collect();
}

void register_interior_of_large(void)
{
    static char *inside;
    REQUIRE(gc_add_root(&inside) == 0);
    inside = (char *)gc_malloc_atomic(MB) + MB / 2;
    collect();
}

void store_odd_interior(void)
{
    int *inside = (int *)gc_malloc_atomic(100) + 5;
    GC_ROOT(inside);
    collect();
}

void store_tagged_pointer(void)
{
    node *holder = make_list(1);
    GC_ROOT(holder);
    REQUIRE(gc_pin(holder) == 0);
    GC_SET(holder->right, (node *)((uintptr_t)holder | 1));
    collect();
    collect();
}

void leave_field_out_unused(void)
{
    entry *one = new_entry();
    GC_ROOT(one);
    entry *many = GC_NEW_ARRAY(entry, 10);
    GC_ROOT(many);
    for (int i = 0; i < 10; i++) {
        GC_SET(many[i].unlisted, make_list(1));
        collect();
    }
}

void root_stale_cursor(void)
{
    char *cursor = gc_strdup("not rooted yet") + 3;
    collect();
    GC_ROOT(cursor);
    collect();
}

void watch_interior(void)
{
    node *key = make_list(1);
    GC_ROOT(key);
    gc_weak *weak = gc_weak_new(&key->key);
    GC_ROOT(weak);
    collect();
}

static void miss_barrier_in(node *old, size_t index, void (*flip)(void))
{
    GC_ROOT(old);
    collect();
    node *young = make_list(1);
    old[index].right = young;
    flip();
}

void miss_barrier(void)
{
    miss_barrier_in(GC_NEW(node), 0, hasten_flip);
}

void miss_barrier_before_collect(void)
{
    miss_barrier_in(GC_NEW(node), 0, collect);
}

void miss_barrier_in_large(void)
{
    miss_barrier_in(GC_NEW_ARRAY(node, 10000), 9000, hasten_flip);
}

void miss_barrier_in_untyped(void)
{
    miss_barrier_in(gc_malloc(sizeof(node)), 0, hasten_flip);
}

void miss_remember(void)
{
    node **old = GC_NEW_REFS(node, 8);
    GC_ROOT(old);
    collect();
    node *young[1] = {make_list(1)};
    memcpy(&old[5], young, sizeof young);
    hasten_flip();
}
