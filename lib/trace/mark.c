#include "trace/mark.h"

#include "heap/settings.h"
#include "space/fixed.h"
#include "space/unaligned.h"
#include "trace/keep.h"
#include "trace/work.h"

/* The page flags by which the loop tells whether it can do a thing itself. */
#define PAGE_KIND (DIRECT | HEADERLESS | AWAITED)

#define NEAR ((size_t)512)
enum { QUEUE = 16 };

struct marker {
    struct registers r;
    uint64_t address_mask;
    unsigned mark;
    unsigned pinned;   /* PINNED or 0 */
    unsigned has_pins; /* HAS_PINS or 0, likewise */
    bool trusts_slots;
    bool pins_exactly;
    bool reads_unaligned; /* which only a visit does */
};

FG_INLINE struct marker load_marker(struct tracer *tracer)
{
    const struct trace *trace = tracer->trace;
    return (struct marker){.r = load_registers(tracer),
                           .address_mask = trace->address_mask,
                           .mark = trace->mark,
                           .pinned = trace->pinned,
                           .has_pins = trace->pinned != 0 ? HAS_PINS : 0,
                           .trusts_slots = trace->trusts_slots,
                           .pins_exactly = trace->pins_exactly,
                           .reads_unaligned = fg_settings.serves_malloc};
}

FG_INLINE bool is_start(unsigned state, const char *address)
{
    return (state & (START | ODD)) == start_bits(address);
}

FG_INLINE void mark_slot(struct marker *m, char *value, enum slot_kind kind)
{
    size_t offset = (uintptr_t)value - m->r.base;
    if (offset >= m->r.size)
        return;
    unsigned flags = m->r.flags[offset / PAGE];
    if ((flags & m->r.condemned) == 0)
        return;
    uint8_t *place = &m->r.states[offset / GRANULE];
    unsigned state = *place;
    if (UNLIKELY(
            (flags & PAGE_KIND) != DIRECT || offset % WORD != 0 ||
            !((kind == EXACT && m->trusts_slots) || is_start(state, value)))) {
        WITH_TRACER(&m->r, fg_keep_target(m->r.tracer, value, kind));
    } else if ((state & m->r.alive) == 0) {
        *place = (uint8_t)(state | m->mark | start_bits(value));
        push(&m->r, value);
    }
}

/* Only a cell that is in use has START. */
FG_INLINE void mark_cell(struct marker *m, size_t offset)
{
    struct cell_page page = fg_heap.cells[offset / PAGE];
    size_t granule = offset / GRANULE;
    if ((m->r.states[granule] & START) == 0) {
        size_t in_block = page.position * PAGE + offset % PAGE;
        size_t in_cell = in_block - (in_block * page.reciprocal >> 32) *
                                        page.granules * GRANULE;
        const bool *displacements = m->r.tracer->trace->displacements;
        if (displacements != NULL && !displacements[in_cell])
            return;
        granule -= in_cell / GRANULE;
    }
    unsigned state = m->r.states[granule];
    if ((state & (START | m->r.alive)) != START)
        return;
    m->r.states[granule] = (uint8_t)(state | m->mark);
    if (page.scanning != SCAN_NOTHING)
        push(&m->r, (char *)m->r.base + granule * GRANULE + NO_HEADER);
}

/* A slot that holds no whole page cannot have been protected.  So it does no
 * harm to scan one, even before it has been carved. */
FG_INLINE bool is_small_slot(uint32_t size)
{
    return size - 1 < PAGE - 1;
}

/* False if the page's space has to be asked. */
FG_INLINE bool mark_in_slab(struct marker *m, size_t offset)
{
    uint32_t size = slot_size_at(offset);
    if (!is_small_slot(size))
        return false;
    uint32_t in_slot = offset_in_slab(offset) % size;
    if (offset_in_slab(offset) - in_slot + size > SLAB_SIZE)
        return false;
    uint8_t *place = &m->r.states[(offset - in_slot) / GRANULE];
    if ((*place & m->r.alive) == 0) {
        *place |= (uint8_t)m->mark;
        push(&m->r, (char *)m->r.base + offset - in_slot + NO_HEADER);
    }
    return true;
}

static FG_NOINLINE void count_tagged(struct trace *trace, const char *address)
{
    const char *object = fg_find_object(address);
    if (object != NULL && !is_alive(trace, object))
        __atomic_fetch_add(&trace->tagged, fg_object_bytes(object),
                           __ATOMIC_RELAXED);
}

/* Most words that point into the heap point at the start of an object. */
FG_INLINE void mark_word(struct marker *m, uint64_t word)
{
    char *address = (char *)(word & m->address_mask);
    size_t offset = (uintptr_t)address - m->r.base;
    if (offset >= m->r.size)
        return;
    unsigned flags = m->r.flags[offset / PAGE];
    if ((flags & m->r.condemned) == 0)
        return;
    if (UNLIKELY(word != (uintptr_t)address) && fg_settings.log)
        count_tagged(m->r.tracer->trace, address);
    uint8_t *place = &m->r.states[offset / GRANULE];
    if ((flags & PAGE_KIND) == DIRECT && LIKELY(is_start(*place, address))) {
        unsigned state = *place;
        if (UNLIKELY((~flags & m->has_pins) != 0))
            *flags_at(address) = (uint8_t)(flags | HAS_PINS);
        if ((state & m->r.alive) == 0) {
            *place = (uint8_t)(state | m->mark | m->pinned);
            push(&m->r, align_down(address, WORD));
        } else if (m->pins_exactly) {
            *place = (uint8_t)(state | m->pinned);
        }
    } else if ((flags & PAGE_KIND) == (DIRECT | HEADERLESS)) {
        mark_cell(m, offset);
    } else if ((flags & PAGE_KIND) != HEADERLESS || !mark_in_slab(m, offset)) {
        WITH_TRACER(&m->r, fg_keep_target(m->r.tracer, address, AMBIGUOUS));
    }
}

FG_INLINE void mark_array(gc_visitor *visitor, const any_word *words,
                          size_t count, enum slot_kind kind)
{
    struct marker m = load_marker(tracer_of(visitor));
    for (size_t i = 0; i < count; i++) {
        size_t ahead = i + LOOKAHEAD < count ? words[i + LOOKAHEAD] : 0;
        if (ahead - m.r.base < m.r.size)
            __builtin_prefetch(&m.r.states[(ahead - m.r.base) / GRANULE], 1);
        if (kind == AMBIGUOUS)
            mark_word(&m, words[i]);
        else
            mark_slot(&m, (char *)words[i], kind);
    }
    m.r.tracer->top = m.r.top;
}

static void mark_slots(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    mark_array(visitor, (any_word *)slots, count, EXACT);
}

static void mark_cursors(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    mark_array(visitor, (any_word *)slots, count, CURSOR);
}

static void mark_words(gc_visitor *visitor, const any_word *words, size_t count)
{
    mark_array(visitor, words, count, AMBIGUOUS);
}

void fg_begin_tracer(struct tracer *tracer, struct trace *trace, unsigned seat)
{
    ASSERT(seat < trace->seats && seat < MOST_WORKERS);
    tracer->visitor = (gc_visitor){mark_slots, mark_cursors, mark_words};
    tracer->trace = trace;
    tracer->seat = seat;
    tracer->tally = fg_heap.tallies[trace->number][seat];
    tracer->scanned = 0;
    tracer->top = tracer->stack;
}

/* These return the bytes that they scanned. */
static size_t scan_by_visit(struct tracer *tracer, char *entry)
{
    char *object = align_down(entry, WORD);
    bool is_serial = entry != object
                         ? block_at(object)->scanning == SCAN_BY_VISIT
                         : header_kind(*header_of(object)) == TRACED;
    if (is_serial && tracer->seat != 0) {
        fg_defer(tracer, entry);
        return 0;
    }
    size_t bytes = fg_object_bytes(object);
    if (entry == object)
        tracer->tally[heap_offset(object) / PAGE] += (uint16_t)(bytes / WORD);
    fg_visit_object(object, &tracer->visitor);
    return bytes;
}

/* The words of a slot of malloc's that the caller has yet to mark. */
FG_INLINE size_t words_left_in_slot(struct marker *m, const any_word *words,
                                    size_t count)
{
    if (is_free_slot(words))
        return 0;
    struct sighting sighting = glance_at(words, count);
    if (!sighting.unaligned)
        return sighting.aligned ? count : 0;
    WITH_TRACER(&m->r,
                fg_visit_every_offset(&m->r.tracer->visitor, words, count));
    return 0;
}

FG_INLINE size_t scan_entry(struct marker *m, char *entry)
{
    any_pointer *slots = (any_pointer *)align_down(entry, WORD);
    size_t words = 0;
    size_t bytes;
    if ((uintptr_t)entry % WORD == NO_HEADER) {
        size_t offset = (uintptr_t)entry - m->r.base;
        if ((m->r.flags[offset / PAGE] & DIRECT) != 0 &&
            fg_heap.cells[offset / PAGE].scanning == SCAN_WORDS) {
            bytes = fg_heap.cells[offset / PAGE].granules * GRANULE;
            words = bytes / WORD;
        } else if (is_small_slot(slot_size_at(offset))) {
            bytes = slot_size_at(offset);
            words = words_left_in_slot(m, (any_word *)slots, bytes / WORD);
        } else {
            WITH_TRACER(&m->r, bytes = scan_by_visit(m->r.tracer, entry));
        }
    } else {
        uint64_t header = *header_of(entry);
        bytes = header_bytes(header);
        ASSERT((header & FORWARDED) == 0 && header_kind(header) != FILLER);
        if (header_kind(header) == UNTYPED && !m->reads_unaligned) {
            words = header_payload(header) / WORD;
        } else if (header_kind(header) == MAPPED) {
            FOR_EACH_BIT (i, header_map(header))
                mark_slot(m, slots[i], EXACT);
        } else if (header_kind(header) == MIXED) {
            unsigned cursors = fg_cursor_maps[header_type(header)];
            FOR_EACH_BIT (i, header_map(header))
                mark_slot(m, slots[i], cursors >> i & 1 ? CURSOR : EXACT);
        } else {
            WITH_TRACER(&m->r, bytes = scan_by_visit(m->r.tracer, entry));
            return bytes;
        }
        tally(&m->r, entry, bytes);
    }
    for (size_t i = 0; i < words; i++)
        mark_word(m, (uintptr_t)slots[i]);
    return bytes;
}

FG_INLINE bool is_near(const char *object, const char *other)
{
    return (uintptr_t)object - (uintptr_t)other + NEAR <= 2 * NEAR;
}

/* Depth first, a structure is mostly read in the order in which it was made, or
 * the reverse, and prefetches both ways keep up.  An object that lies elsewhere
 * waits in a queue while it comes from memory. */
static FG_NOINLINE size_t scan_stack(struct tracer *tracer, size_t most)
{
    struct marker m = load_marker(tracer);
    char *queue[QUEUE];
    unsigned head = 0;
    unsigned tail = 0;
    size_t scanned = 0;
    for (char *last = NULL; scanned < most;) {
        char *entry;
        if (m.r.top == tracer->stack) {
            if (head == tail)
                break;
            entry = queue[head++ % QUEUE];
        } else if (is_near(m.r.top[-1], last)) {
            entry = *--m.r.top;
            __builtin_prefetch(entry - NEAR);
            __builtin_prefetch(entry + NEAR);
        } else {
            __builtin_prefetch(header_of(m.r.top[-1]));
            queue[tail++ % QUEUE] = *--m.r.top;
            if (tail - head < QUEUE)
                continue;
            entry = queue[head++ % QUEUE];
        }
        scanned += scan_entry(&m, last = entry);
    }
    while (tail != head)
        push(&m.r, queue[--tail % QUEUE]);
    tracer->top = m.r.top;
    return scanned;
}

bool fg_mark_some(struct tracer *tracer, size_t bytes)
{
    size_t goal = tracer->scanned + bytes;
    ASSERT(!tracer->trace->is_moving && goal >= bytes);
    while ((tracer->scanned +=
            scan_stack(tracer, excess(goal, tracer->scanned))) < goal) {
        size_t cost = fg_take_work(tracer);
        if (cost == 0)
            return false;
        tracer->scanned += cost;
    }
    return true;
}
