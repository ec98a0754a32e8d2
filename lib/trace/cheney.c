/* Cheney's algorithm: `forward` copies an object to `free`, and `scan` follows
 * behind, forwarding what the copies point at, until the two meet.
 *
 * There is one change.  When scanning an object makes new copies, `scan` jumps
 * ahead to them, and what it skips waits on a stack.  So children lie near
 * their parents, as after a recursive copy.  When the stack is deep `scan`
 * skips no more, which leaves the plain algorithm. */
#include "trace/cheney.h"

#include "trace/forward.h"
#include "trace/mark.h"
#include "trace/to-space.h"

/* How far prefetches lead, in slots and in marked objects. */
enum { LOOKAHEAD = 12, HANDFUL = 16 };

#define NEEDS_CARE (FORWARDED | ANCHORED | SALT_MASK | LONG_MASK)

/* What the loops keep in registers.  The compiler cannot: for all it knows,
 * each store to a slot changes every variable. */
struct registers {
    char *free;
    struct heap_view heap;
};

FG_INLINE struct registers load_registers(void)
{
    return (struct registers){fg_tracer->to.free, view_heap()};
}

FG_INLINE void save_registers(const struct registers *r)
{
    r->heap.tracer->to.free = r->free;
    r->heap.tracer->grey.top = r->heap.grey_top;
}

/* Lets the loops call a function that knows only the variables. */
#define ASIDE(r, call)                                                         \
    do {                                                                       \
        save_registers(r);                                                     \
        call;                                                                  \
        *(r) = load_registers();                                               \
    } while (0)

/* fg_forward, with the common cases in line. */
FG_INLINE void forward(struct registers *r, any_pointer *slot)
{
    char *object = *slot;
    size_t offset = (uintptr_t)object - r->heap.base;
    if (offset >= r->heap.size)
        return;
    unsigned flags = page_flags(&r->heap, object);
    if (LIKELY(flags == (IN_USE | CONDEMNED | MOVABLE) && offset % WORD == 0)) {
        uint64_t header = *header_of(object);
        if (LIKELY((header & NEEDS_CARE) == 0 &&
                   (uintptr_t)r->free + header_bytes(header) <
                       (uintptr_t)r->heap.tracer->to.top_of_space)) {
            *slot = UNLIKELY((header & ALIGN16) != 0)
                        ? copy_aligned(&r->free, object, header)
                        : copy(&r->free, object, header);
            return;
        }
        if ((header & FORWARDED) != 0) {
            *slot = forwarding_address(header);
            return;
        }
    } else if ((flags & CONDEMNED) == 0) {
        return;
    } else if (flags == (IN_USE | CONDEMNED) && offset % WORD == 0) {
        keep_bumped(&r->heap, object, &fg_heap.lines[offset / LINE]);
        return;
    }
    ASIDE(r, fg_forward(slot));
}

/* Copying starts with an object's header, and marking with its bits. */
FG_INLINE void prefetch_for_forward(const char *value)
{
    if (heap_offset(value) < fg_heap.size)
        __builtin_prefetch(
            fg_is_moving ? (void *)header_of(value) : line_at(value), 1);
}

static void forward_slots(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    struct registers r = load_registers();
    (void)visitor;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count)
            prefetch_for_forward(slots[i + LOOKAHEAD]);
        forward(&r, &slots[i]);
    }
    save_registers(&r);
}

static void pin_words(gc_visitor *visitor, const any_word *words, size_t count)
{
    (void)visitor;
    if (!fg_is_moving)
        fg_pin_words(words, count);
}

gc_visitor fg_forwarder = {forward_slots, pin_words};

FG_INLINE void scan_object(struct registers *r, char *object, uint64_t header)
{
    any_pointer *slots = (any_pointer *)object;
    if (LIKELY((header & KIND_MASK) == 0)) {
        FOR_EACH_BIT (i, header_map(header))
            forward(r, &slots[i]);
    } else if (header_kind(header) == UNTYPED) {
        size_t count = fg_is_moving ? 0 : header_payload(header) / WORD;
        for (size_t i = 0; i < count; i++)
            pin_word(&r->heap, (uintptr_t)slots[i]);
    } else if (header_kind(header) == REFS) {
        ASIDE(r, forward_slots(NULL, slots, header_payload(header) / WORD));
    } else if (header_kind(header) != FILLER) {
        ASIDE(r,
              fg_visit_part(object, 0, header_payload(header), &fg_forwarder));
    }
}

/* [scan, end) is the stretch of copies in hand. */
static FG_NOINLINE void scan_copies(void)
{
    struct registers r = load_registers();
    struct to_space *to = &fg_tracer->to;
    char *scan = to->unscanned;
    char *end = scan;
    for (;;) {
        if (to->unscanned != r.free) {
            if (end != to->unscanned || to->skipped.length < DEEP) {
                if (scan != end)
                    to->skipped.items[to->skipped.length++] =
                        (struct range){scan, end};
                scan = to->unscanned;
            }
            end = to->unscanned = r.free;
        } else if (scan == end) {
            if (to->skipped.length == 0)
                break;
            scan = to->skipped.items[--to->skipped.length].start;
            end = to->skipped.items[to->skipped.length].end;
        }
        uint64_t header = *(any_word *)scan;
        char *object = scan + WORD;
        scan += header_bytes(header);
        scan_object(&r, object, header);
    }
    save_registers(&r);
}

/* Objects that stay in place come off the mark stack a handful at a time, so
 * that their prefetches overlap.  Children that were made before their parents
 * lie below them, so the prefetches lead both ways. */
static FG_NOINLINE void scan_marked(void)
{
    struct registers r = load_registers();
    char **bottom = fg_tracer->grey.bottom;
    while (r.heap.grey_top != bottom) {
        char *handful[HANDFUL];
        size_t count = min_size((size_t)(r.heap.grey_top - bottom), HANDFUL);
        for (size_t i = 0; i < count; i++) {
            handful[i] = *--r.heap.grey_top;
            __builtin_prefetch(header_of(handful[i]));
            __builtin_prefetch(handful[i] + AHEAD);
            __builtin_prefetch(handful[i] - AHEAD);
        }
        for (size_t i = 0; i < count; i++) {
            char *object = handful[i];
            if (UNLIKELY((uintptr_t)object % WORD == GREY_SLOT)) {
                ASIDE(&r, fg_scan_slot(object - GREY_SLOT));
                continue;
            }
            if (UNLIKELY(must_claim(&r.heap, object)))
                ASIDE(&r, fg_claim(block_at(object)));
            uint64_t header = *header_of(object);
            block_at(object)->live += header_bytes(header);
            scan_object(&r, object, header);
        }
        if (r.heap.token != 0 && count == HANDFUL)
            ASIDE(&r, fg_attend_to_others());
    }
    save_registers(&r);
}

void fg_scan(void)
{
    const struct to_space *to = &fg_tracer->to;
    for (;;) {
        if (to->unscanned != to->free || to->skipped.length != 0)
            scan_copies();
        else if (fg_tracer->grey.top != fg_tracer->grey.bottom)
            scan_marked();
        else if (!fg_scan_large_part(&fg_forwarder) && !fg_refill_mark_stack())
            return;
    }
}

static void scan_again(const struct block *block)
{
    struct registers r = load_registers();
    FOR_EACH_LINE (line, block) {
        FOR_EACH_BIT (i, line->mark) {
            char *object = address_of_bit(line, (unsigned)i);
            scan_object(&r, object, *header_of(object));
        }
    }
    save_registers(&r);
}

void fg_scan_kept_objects(void)
{
    FOR_EACH_BLOCK (block, fg_from_space) {
        if (block->role == BUMP && block->live != 0)
            scan_again(block);
        else if (block->role == LARGE && is_marked(block->object))
            fg_grey_large(block);
        fg_scan();
    }
    fg_scan();
}
