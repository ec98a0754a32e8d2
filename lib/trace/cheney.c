/* Cheney's algorithm: `forward` copies an object to `free`, and `scan` follows
 * behind, forwarding what the copies point at, until the two meet.
 *
 * There is one change.  When scanning an object makes new copies, `scan` jumps
 * ahead to them, and what it skips waits on a stack.  So children lie near
 * their parents, as after a recursive copy.  When the stack is deep `scan`
 * skips no more, which leaves the plain algorithm. */
#include "trace/cheney.h"

#include "os/lock.h"
#include "trace/keep.h"
#include "trace/parallel.h"
#include "trace/to-space.h"
#include "trace/work.h"

/* Keeps what the slot points at, and rewrites the slot if that has moved. */
static void forward_slowly(struct tracer *tracer, any_pointer *slot,
                           enum slot_kind kind)
{
    char *object = fg_condemned_target(tracer->trace, *slot, kind);
    if (object == NULL || is_alive(tracer->trace, object))
        return;
    char *moved = NULL;
    if (has_flag(object, MOVABLE)) {
        uint64_t header = *header_of(object);
        moved = (header & FORWARDED) != 0
                    ? forwarding_address(header)
                    : fg_copy(tracer->trace, object, header);
    }
    if (moved != NULL)
        *slot = moved + (*slot - object);
    else
        fg_keep(tracer, object);
}

struct copier {
    struct registers r;
    struct to_space *to;
    char *free;
    uint64_t needs_care; /* header bits */
    bool trusts_slots;
};

FG_INLINE struct copier load_copier(struct tracer *tracer)
{
    const struct trace *trace = tracer->trace;
    return (struct copier){
        load_registers(tracer), trace->to, trace->to->small.free,
        FORWARDED | SALT_MASK | LONG_MASK | trace->stays, trace->trusts_slots};
}

FG_INLINE void save_copier(const struct copier *c)
{
    c->to->small.free = c->free;
    c->r.tracer->top = c->r.top;
}

/* Lets the loops call a function that knows only the tracer. */
#define ASIDE(c, call)                                                         \
    do {                                                                       \
        (c)->to->small.free = (c)->free;                                       \
        WITH_TRACER(&(c)->r, call);                                            \
        (c)->free = (c)->to->small.free;                                       \
    } while (0)

FG_INLINE void keep(struct copier *c, char *object, unsigned state)
{
    c->r.states[((uintptr_t)object - c->r.base) / GRANULE] =
        (uint8_t)(state | MARKED | start_bits(object));
    push(&c->r, object);
}

/* The same, with the common cases in line. */
FG_INLINE void forward(struct copier *c, any_pointer *slot, enum slot_kind kind)
{
    char *object = *slot;
    size_t offset = (uintptr_t)object - c->r.base;
    if (offset >= c->r.size)
        return;
    unsigned flags = c->r.flags[offset / PAGE];
    if ((flags & CONDEMNED) == 0)
        return;
    unsigned state = c->r.states[offset / GRANULE];
    if (LIKELY((flags & (DIRECT | HEADERLESS | AWAITED)) == DIRECT &&
               offset % WORD == 0 &&
               ((kind == EXACT && c->trusts_slots) ||
                (state & (START | ODD)) == start_bits(object)))) {
        if ((state & c->r.alive) != 0)
            return;
        if ((flags & MOVABLE) == 0) {
            keep(c, object, state);
            return;
        }
        uint64_t header = *header_of(object);
        if (LIKELY((header & c->needs_care) == 0 &&
                   (uintptr_t)c->free + header_bytes(header) <
                       (uintptr_t)c->to->small.gap_end)) {
            *slot = copy(&c->free, object, header);
            return;
        }
        if ((header & FORWARDED) != 0) {
            *slot = forwarding_address(header);
            return;
        }
        if ((header & c->needs_care & (ANCHORED | INDEXED)) != 0) {
            keep(c, object, state);
            return;
        }
    }
    ASIDE(c, forward_slowly(c->r.tracer, slot, kind));
}

FG_INLINE void forward_array(gc_visitor *visitor, any_pointer *slots,
                             size_t count, enum slot_kind kind)
{
    struct copier c = load_copier(tracer_of(visitor));
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count && has_flag(slots[i + LOOKAHEAD], CONDEMNED))
            __builtin_prefetch(header_of(slots[i + LOOKAHEAD]), 1);
        forward(&c, &slots[i], kind);
    }
    save_copier(&c);
}

static void forward_slots(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    forward_array(visitor, slots, count, EXACT);
}

static void forward_cursors(gc_visitor *visitor, any_pointer *slots,
                            size_t count)
{
    forward_array(visitor, slots, count, CURSOR);
}

/* What ambiguous words point at is marked already. */
void fg_begin_moving(struct tracer *tracer)
{
    ASSERT(tracer->trace->number == FLIP_TRACE && tracer->seat == 0);
    tracer->trace->is_moving = true;
    tracer->visitor =
        (gc_visitor){forward_slots, forward_cursors, fg_ignore_words};
}

FG_INLINE void scan_object(struct copier *c, char *object, uint64_t header)
{
    any_pointer *slots = (any_pointer *)object;
    if (LIKELY(header_kind(header) == MAPPED)) {
        FOR_EACH_BIT (i, header_map(header))
            forward(c, &slots[i], EXACT);
    } else if (header_kind(header) == MIXED) {
        unsigned cursors = fg_cursor_maps[header_type(header)];
        FOR_EACH_BIT (i, header_map(header))
            forward(c, &slots[i], cursors >> i & 1 ? CURSOR : EXACT);
    } else if (header_kind(header) < UNTYPED) {
        ASIDE(c, fg_visit_object(object, &c->r.tracer->visitor));
    }
}

/* [scan, end) is the stretch of copies in hand. */
static FG_NOINLINE void scan_copies(struct tracer *tracer)
{
    struct copier c = load_copier(tracer);
    struct to_space *to = c.to;
    char *scan = to->unscanned;
    char *end = scan;
    for (;;) {
        if (to->unscanned != c.free) {
            if (end != to->unscanned || to->skipped.length < DEEP) {
                if (scan != end)
                    to->skipped.items[to->skipped.length++] =
                        (struct range){scan, end};
                scan = to->unscanned;
            }
            end = to->unscanned = c.free;
        } else if (scan == end) {
            if (to->skipped.length == 0)
                break;
            scan = to->skipped.items[--to->skipped.length].start;
            end = to->skipped.items[to->skipped.length].end;
        }
        uint64_t header = *(any_word *)scan;
        char *object = scan + WORD;
        scan += header_bytes(header);
        scan_object(&c, object, header);
    }
    save_copier(&c);
}

/* Headerless objects have ambiguous words, so a mark phase has seen to them. */
static FG_NOINLINE void scan_marked(struct tracer *tracer)
{
    struct copier c = load_copier(tracer);
    while (c.r.top != tracer->stack) {
        char *object = *--c.r.top;
        ASSERT((uintptr_t)object % WORD != NO_HEADER);
        __builtin_prefetch(object - AHEAD);
        __builtin_prefetch(object + AHEAD);
        uint64_t header = *header_of(object);
        tally(&c.r, object, header_bytes(header));
        scan_object(&c, object, header);
    }
    save_copier(&c);
}

void fg_scan(struct tracer *tracer)
{
    const struct to_space *to = tracer->trace->to;
    if (!tracer->trace->is_moving) {
        fg_mark_until(tracer, FOREVER);
        return;
    }
    for (;;) {
        if (to->unscanned != to->small.free || to->skipped.length != 0)
            scan_copies(tracer);
        else if (stack_depth(tracer) != 0)
            scan_marked(tracer);
        else if (fg_take_work(tracer) == 0)
            return;
    }
}

void fg_rescan_block(struct tracer *tracer, struct block *block)
{
    ASSERT(tracer->trace->is_moving);
    if (block->role == LARGE && is_marked(block->object)) {
        fg_list_large(tracer->trace, block);
    } else if (block->role == BUMP && fg_read_tally(tracer->trace, block)) {
        struct copier c = load_copier(tracer);
        FOR_EACH_OBJECT (object, block, MARKED)
            scan_object(&c, object, *header_of(object));
        save_copier(&c);
    }
    fg_scan(tracer);
}
