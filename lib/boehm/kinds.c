#include "boehm/kinds.h"

#include "boehm/lock.h"
#include "boehm/options.h"
#include "containers/vector.h"

/* A descriptor's two lowest bits say what the others are. */
enum tag {
    LENGTH,    /* so many bytes at the start may be pointers */
    BITMAP,    /* a bit for each word, from the top bit down */
    PROCEDURE, /* the number of a mark procedure, and its last argument */
    INDIRECT,  /* where in the object, or its vtable, the descriptor is */
    TAG_MASK = 3
};
enum { TAG_BITS = 2, BITMAP_WORDS = 62, VTABLE_BIAS = 16 };

/* Programs choose among the first eight for themselves. */
enum { PROCEDURE_BITS = 6, PROCEDURES = 64, LONG_BITMAP = 8 };

struct cell_kind fg_kinds[CELL_KINDS];
int GC_gcj_kind, GC_gcj_debug_kind;

static struct {
    struct {
        size_t descriptor;
        bool adds_size;
    } templates[CELL_KINDS];
    unsigned kinds;
    mark_fn *procedures[PROCEDURES];
    unsigned procedure_count;

    /* Each is a count of bits, and then the words that hold them. */
    VECTOR(uint64_t) long_bitmaps;
} layouts = {.kinds = TYPED_ARRAY + 1, .procedure_count = LONG_BITMAP + 1};

static void visit_long_bitmap(const any_word *words, const uint64_t *bitmap,
                              gc_visitor *visitor)
{
    for (size_t i = 0; 64 * i < bitmap[0]; i++)
        FOR_EACH_BIT (bit, bitmap[1 + i])
            visitor->ambiguous(visitor, &words[64 * i + bit], 1);
}

/* A mark procedure only hands its mark stack back to GC_mark_and_push, so the
 * visitor can stand in for that. */
static void visit_by_procedure(char *object, size_t descriptor,
                               gc_visitor *visitor)
{
    size_t number = (descriptor >> TAG_BITS) % PROCEDURES;
    size_t environment = descriptor >> (TAG_BITS + PROCEDURE_BITS);
    if (number == LONG_BITMAP)
        visit_long_bitmap((const any_word *)object,
                          &layouts.long_bitmaps.items[environment], visitor);
    else if (layouts.procedures[number] != NULL)
        layouts.procedures[number]((size_t *)object, (void *)visitor,
                                   (void *)((uintptr_t)visitor + MB),
                                   environment);
}

FG_EXPORT struct GC_ms_entry *GC_mark_and_push(void *object,
                                               struct GC_ms_entry *top,
                                               struct GC_ms_entry *limit,
                                               void **source)
{
    gc_visitor *visitor = (gc_visitor *)top;
    any_word word = (uintptr_t)object;
    (void)limit;
    (void)source;
    visitor->ambiguous(visitor, &word, 1);
    return top;
}

/* A cell on one of the program's free lists has a link in place of a vtable.
 * That leads to a cleared cell, whose descriptor is 0. */
static size_t follow(const char *object, size_t descriptor)
{
    ptrdiff_t offset = (ptrdiff_t)(descriptor - INDIRECT);
    if (offset >= 0)
        return *(const any_word *)(object + offset);
    const char *vtable = *(const any_pointer *)object;
    return vtable != NULL ? *(const any_word *)(vtable - offset - VTABLE_BIAS)
                          : LENGTH;
}

static void visit_described(char *object, size_t size, size_t descriptor,
                            gc_visitor *visitor)
{
    const any_word *words = (const any_word *)object;
    while ((descriptor & TAG_MASK) == INDIRECT)
        descriptor = follow(object, descriptor);
    switch (descriptor & TAG_MASK) {
    case LENGTH:
        visitor->ambiguous(visitor, words, min_size(descriptor, size) / WORD);
        break;
    case BITMAP:
        FOR_EACH_BIT (bit, descriptor - BITMAP)
            if (63 - bit < size / WORD)
                visitor->ambiguous(visitor, &words[63 - bit], 1);
        break;
    default:
        visit_by_procedure(object, descriptor, visitor);
    }
}

static void visit(char *object, size_t from, size_t to, gc_visitor *visitor)
{
    const struct block *block = block_at(object);
    unsigned kind = kind_of_cells(block)->number;
    size_t size = cell_size(block);
    (void)from;
    (void)to;
    if (kind == TYPED) {
        visit_described(object, size, ((any_word *)(object + size))[-1],
                        visitor);
    } else if (kind == TYPED_ARRAY) {
        struct array_layout array =
            ((struct array_layout *)(object + size))[-1];
        for (size_t i = 0; i < array.count; i++)
            visit_described(object + i * array.stride, array.stride,
                            array.descriptor, visitor);
    } else {
        size_t added = layouts.templates[kind].adds_size ? size : 0;
        visit_described(object, size,
                        layouts.templates[kind].descriptor + added, visitor);
    }
}

static void make_kind(unsigned number, enum scanning scanning, bool is_cleared)
{
    fg_kinds[number] = (struct cell_kind){
        .number = number,
        .scanning = scanning,
        .is_cleared = is_cleared || scanning != SCAN_NOTHING,
        .is_root = number == UNCOLLECTABLE || number == ATOMIC_UNCOLLECTABLE};
    fg_start_cell_kind(&fg_kinds[number], visit);
}

void fg_make_first_kinds(void)
{
    make_kind(ATOMIC, SCAN_NOTHING, false);
    make_kind(NORMAL, SCAN_WORDS, true);
    make_kind(UNCOLLECTABLE, SCAN_WORDS, true);
    make_kind(ATOMIC_UNCOLLECTABLE, SCAN_NOTHING, false);
    make_kind(TYPED, SCAN_BY_VISIT, true);
    make_kind(TYPED_ARRAY, SCAN_BY_VISIT, true);
}

FG_EXPORT unsigned GC_new_kind(void **free_lists, size_t descriptor,
                               int adds_size, int is_cleared)
{
    (void)free_lists;
    lock_allocator();
    unsigned number = layouts.kinds++;
    if (number >= CELL_KINDS)
        fg_abort("GC_new_kind: there can be only %d kinds", CELL_KINDS);
    layouts.templates[number].descriptor = descriptor;
    layouts.templates[number].adds_size = adds_size != 0;
    make_kind(number,
              descriptor != 0  ? SCAN_BY_VISIT
              : adds_size != 0 ? SCAN_WORDS
                               : SCAN_NOTHING,
              is_cleared != 0);
    unlock_allocator();
    return number;
}
ALIAS(GC_new_kind_inner, GC_new_kind);

/* No cell is ever put on these lists, so that all kinds can share them. */
static void *empty_lists[2 * KB / GRANULE + 1];
FG_EXPORT void **const GC_objfreelist_ptr = empty_lists;
FG_EXPORT void **const GC_aobjfreelist_ptr = empty_lists;
FG_EXPORT void **const GC_uobjfreelist_ptr = empty_lists;
FG_EXPORT void **const GC_auobjfreelist_ptr = empty_lists;

FG_EXPORT void **GC_new_free_list(void)
{
    return empty_lists;
}
ALIAS(GC_new_free_list_inner, GC_new_free_list);

FG_EXPORT unsigned GC_new_proc(mark_fn *procedure)
{
    lock_allocator();
    unsigned number = layouts.procedure_count++;
    if (number >= PROCEDURES)
        fg_abort("GC_new_proc: there can be only %d procedures", PROCEDURES);
    layouts.procedures[number] = procedure;
    unlock_allocator();
    return number;
}
ALIAS(GC_new_proc_inner, GC_new_proc);

/* The descriptor is the second word of the vtable. */
FG_EXPORT void GC_init_gcj_malloc(int number, void *procedure)
{
    if ((unsigned)number >= PROCEDURES || number == LONG_BITMAP)
        fg_abort("GC_init_gcj_malloc: %d is no procedure's number", number);
    lock_allocator();
    if (GC_gcj_kind == 0) {
        layouts.procedures[number] = (mark_fn *)procedure;
        GC_gcj_kind = GC_gcj_debug_kind =
            (int)GC_new_kind(NULL, INDIRECT - VTABLE_BIAS - WORD, 0, 1);
    }
    unlock_allocator();
}

static bool has_bit(const size_t *bitmap, size_t i)
{
    return (bitmap[i / 64] >> i % 64 & 1) != 0;
}

/* Without memory, every word may be a pointer. */
static size_t keep_long_bitmap(const size_t *bitmap, size_t length)
{
    size_t descriptor = length * WORD + LENGTH;
    size_t words = (length + 63) / 64;
    lock_allocator();
    size_t at = layouts.long_bitmaps.length;
    if (fg_place_heap() && RESERVE(layouts.long_bitmaps, at + 1 + words)) {
        uint64_t *copy = &layouts.long_bitmaps.items[at];
        layouts.long_bitmaps.length += 1 + words;
        copy[0] = length;
        for (size_t i = 0; i < length; i++)
            copy[1 + i / 64] |= (uint64_t)has_bit(bitmap, i) << i % 64;
        descriptor =
            (at << PROCEDURE_BITS | LONG_BITMAP) << TAG_BITS | PROCEDURE;
    }
    unlock_allocator();
    return descriptor;
}

FG_EXPORT size_t GC_make_descriptor(const size_t *bitmap, size_t length)
{
    size_t leading = 0;
    while (length > 0 && !has_bit(bitmap, length - 1))
        length--;
    while (leading < length && has_bit(bitmap, leading))
        leading++;
    if (leading == length)
        return length * WORD + LENGTH;
    if (length > BITMAP_WORDS)
        return keep_long_bitmap(bitmap, length);
    size_t descriptor = BITMAP;
    for (size_t i = 0; i < length; i++)
        descriptor |= (size_t)has_bit(bitmap, i) << (63 - i);
    return descriptor;
}
