/* Keeping objects in place: their mark and pin bits, and the stack of those
 * that are marked but not yet scanned, the grey ones. */
#ifndef FG_TRACE_MARK_H
#define FG_TRACE_MARK_H

#include "space/object.h"
#include "trace/team.h"
#include "trace/tracer.h"

/* The condemned blocks. */
extern FG_HIDDEN struct block *fg_from_space;

/* Once this is set every pin is known, and headers may be forwarded. */
extern FG_HIDDEN bool fg_is_moving;

/* Of the objects that were marked, and so never scanned. */
extern FG_HIDDEN size_t fg_unwritten_bytes;

/* Added to the address of a slab's slot on the stack. */
enum { GREY_SLOT = 1 };

/* Makes the calling thread the first tracer, with that mark stack. */
void fg_begin_marking(char **stack, size_t capacity);
void fg_abandon_marking(void);

/* Marks a condemned object, of any space, that is not yet marked. */
void fg_keep(char *object);

void fg_pin_words(const any_word *words, size_t count);

/* For a slot that is marked. */
void fg_scan_slot(char *slot);

/* Large objects wait apart.  A copy takes them a part at a time, so that each
 * part's children are followed while they are in the cache.  The second returns
 * false if none is waiting. */
void fg_grey_large(struct block *block);
bool fg_scan_large_part(gc_visitor *visitor);

/* Puts some of the objects that overflowed back on the empty stack, or returns
 * false if there are none. */
bool fg_refill_mark_stack(void);

/* What the inline functions leave to do. */
void fg_overflow(char *entry);
void fg_pin_address(const char *address);

/* What the inline functions need most, for a loop to keep in registers.  Its
 * `grey_top` stands in for the tracer's, and has to be stored there again. */
struct heap_view {
    uintptr_t base;
    size_t size;
    const uint8_t *flags;
    struct tracer *tracer;
    char **grey_top;
    uint64_t token; /* 0 for a tracer that is alone */
};

FG_INLINE struct heap_view view_heap(void)
{
    return (struct heap_view){.base = (uintptr_t)fg_heap.base,
                              .size = fg_heap.size,
                              .flags = fg_heap.flags,
                              .tracer = fg_tracer,
                              .grey_top = fg_tracer->grey.top,
                              .token = fg_has_company ? fg_tracer->token : 0};
}

FG_INLINE bool must_claim(const struct heap_view *heap, const char *address)
{
    return heap->token != 0 && __atomic_load_n(&block_at(address)->token,
                                               __ATOMIC_RELAXED) != heap->token;
}

/* A page that has yet to be claimed needs care too. */
FG_INLINE unsigned page_flags(const struct heap_view *heap, const char *address)
{
    unsigned flags = heap->flags[((uintptr_t)address - heap->base) / PAGE];
    return UNLIKELY(must_claim(heap, address)) ? flags | CAREFUL : flags;
}

FG_INLINE void push_grey(char ***top, char *const *limit, char *entry)
{
    if (LIKELY(*top != limit))
        *(*top)++ = entry;
    else
        fg_overflow(entry);
}

/* For an object on a page that needs no care. */
FG_INLINE void keep_bumped(struct heap_view *heap, char *object,
                           struct line *line)
{
    if ((line->mark & bit_at(object)) == 0) {
        line->mark |= bit_at(object);
        push_grey(&heap->grey_top, heap->tracer->grey.limit, object);
    }
}

/* Most words that point into the heap point at the start of an object. */
FG_INLINE void pin_word(struct heap_view *heap, uint64_t word)
{
    char *address = untag(word);
    size_t offset = (uintptr_t)address - heap->base;
    if (offset >= heap->size)
        return;
    unsigned flags = page_flags(heap, address);
    struct line *line = &fg_heap.lines[offset / LINE];
    if (LIKELY(flags == (IN_USE | CONDEMNED) &&
               (line->start & bit_at(address)) != 0)) {
        line->pin |= bit_at(address);
        keep_bumped(heap, align_down(address, WORD), line);
    } else if ((flags & CONDEMNED) != 0) {
        heap->tracer->grey.top = heap->grey_top;
        fg_pin_address(address);
        *heap = view_heap();
    }
}

#endif
