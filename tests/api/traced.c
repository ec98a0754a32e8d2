/* Types that list their slots by a function, and types with an alignment. */
#include "suite.h"

MODAL_SUITE(traced);

typedef struct {
    bool is_pointer;
    union {
        node *pointer;
        uintptr_t number;
    };
} variant;

static void trace_variant(variant *value, gc_visitor *visitor)
{
    if (value->is_pointer)
        gc_visit(visitor, &value->pointer);
}
GC_TYPE_TRACED(variant, trace_variant);

Test(traced, each_union_of_an_array_is_traced_by_its_tag)
{
    for (long count = 2; count < 10000; count *= 8) {
        variant *values = GC_NEW_ARRAY(variant, count);
        GC_ROOT(values);
        for (long i = 0; i < count; i += 2) {
            values[i].is_pointer = true;
            GC_SET(values[i].pointer, make_tree(1, i));
        }
        uintptr_t address = disguise(values[0].pointer);
        for (long i = 1; i < count; i += 2)
            values[i].number = (uintptr_t)values[0].pointer;
        shake_heap();
        for (long i = 0; i < count; i += 2) {
            REQUIRE(is_tree(values[i].pointer, 1, i));
            REQUIRE(disguise(values[i + 1].pointer) == address);
        }
    }
}

typedef struct {
    size_t used;
    node *items[];
} stack;

static void trace_stack(stack *self, gc_visitor *visitor)
{
    for (size_t i = 0; i < self->used; i++)
        gc_visit(visitor, &self->items[i]);
}
GC_TYPE_TRACED(stack, trace_stack);

Test(traced, a_length_field_bounds_what_is_kept)
{
    for (size_t count = 100; count <= 10000; count *= 10) {
        stack *self = GC_NEW_FLEX(stack, items, count);
        GC_ROOT(self);
        for (; self->used < count; self->used++)
            GC_SET(self->items[self->used], make_list(50));
        cr_assert_geq(live_bytes(), count * 50 * NODE_BYTES);
        self->used = count / 10;
        shake_heap();
        cr_assert_lt(live_bytes(), count * 25 * NODE_BYTES);
        for (size_t i = 0; i < self->used; i++)
            REQUIRE(is_list(self->items[i], 50));
    }
}

typedef struct {
    uint64_t bits;
} nan_box;
static const uint64_t box_tag = (uint64_t)0x7ffc << 48;

/* The slot that it visits is a local variable. */
static void trace_box(nan_box *box, gc_visitor *visitor)
{
    if ((box->bits & box_tag) != box_tag)
        return;
    node *pointer = (node *)(box->bits & ~box_tag);
    gc_visit(visitor, &pointer);
    box->bits = (uintptr_t)pointer | box_tag;
}
GC_TYPE_TRACED(nan_box, trace_box);

static void check_boxes(void)
{
    nan_box *boxes = GC_NEW_ARRAY(nan_box, 100);
    GC_ROOT(boxes);
    collect();
    for (long i = 0; i < 100; i++)
        GC_SET(boxes[i].bits, (uintptr_t)make_tree(2, i) | box_tag);
    shake_heap();
    for (long i = 0; i < 100; i++)
        cr_assert(is_tree((node *)(boxes[i].bits & ~box_tag), 2, i));
}

Test(traced, nan_boxes_are_rewritten)
{
    check_boxes();
}

Test(traced, nan_boxes_are_rewritten_beside_untyped_memory)
{
    void *untyped = gc_malloc(8);
    GC_ROOT(untyped);
    check_boxes();
}

#define ALIGNED(align)                                                         \
    typedef struct aligned_##align {                                           \
        _Alignas(align) struct aligned_##align *next;                          \
        node *list;                                                            \
    } aligned_##align;                                                         \
    GC_TYPE(aligned_##align, next, list);                                      \
    Test(traced, a_type_stays_aligned_to_##align)                              \
    {                                                                          \
        aligned_##align *chain = NULL;                                         \
        GC_ROOT(chain);                                                        \
        for (long i = 0; i < 300; i++) {                                       \
            aligned_##align *link = GC_NEW(aligned_##align);                   \
            link->next = chain;                                                \
            chain = link;                                                      \
            GC_SET(chain->list, make_list(i % 3));                             \
            GC_NEW_REFS(node, i % 2 + 1);                                      \
        }                                                                      \
        shake_heap();                                                          \
        for (long i = 299; i >= 0; i--, chain = chain->next) {                 \
            REQUIRE((uintptr_t)reveal(disguise(chain)) % (align) == 0);        \
            REQUIRE(is_list(chain->list, i % 3));                              \
        }                                                                      \
    }
ALIGNED(16)
ALIGNED(64)
ALIGNED(4096)
