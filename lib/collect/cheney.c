/* Cheney's algorithm: `forward` copies an object to `free`, and `scan` follows
 * behind, forwarding what the copies point at, until the two meet.
 *
 * There is one change.  When scanning an object makes new copies, `scan` jumps
 * ahead to them, and what it skips waits on a stack.  So children lie near
 * their parents, as after a recursive copy.  When the stack is deep `scan`
 * skips no more, which leaves the plain algorithm. */
#include "collect/cheney.h"

#include "collect/evacuate.h"
#include "collect/mark.h"
#include "collect/policy.h"
#include "collect/ties.h"
#include "heap/settings.h"
#include "heap/space.h"
#include "os/vector.h"

#include <string.h>

enum { DEEP = 2048 };

/* From this size memcpy is the faster. */
#define LONG_COPY ((size_t)256)
#define LONG_MASK (SIZE_MASK & -LONG_COPY)

/* An object of this size leaves a gap that is as good as a free block.  It is
 * moved only on request, or out of a block that has stayed nearly empty. */
#define BULKY (8 * KB)

/* How far prefetches lead: in slots, in marked objects, and in bytes, since the
 * order of the trace is roughly that of addresses. */
enum { LOOKAHEAD = 12, HANDFUL = 16, AHEAD = 1024 };

struct frontier {
    char *unscanned; /* the copies from here to `free` are on no stack yet */
    char *free;
    char *top_of_space;
};

static FG_UNSCANNED struct frontier to_space;
static struct block *to_block;
static VECTOR(struct range) skipped;
static size_t copied;
static bool is_full;
static bool moves_all;

static void finish_block(void)
{
    if (to_block != NULL) {
        copied += (size_t)(to_space.free - to_block->fresh_end);
        to_block->fresh_end = to_space.free;
    }
}

/* The stack is grown here, where failing only means that the copying ends. */
static bool next_block(size_t bytes)
{
    struct block *block = NULL;
    if (!is_full && RESERVE(skipped, skipped.length + 2 * DEEP))
        block = fg_new_bump_block(bytes, BLOCK_SIZE);
    is_full = block == NULL;
    if (is_full)
        return false;
    finish_block();
    if (to_space.unscanned != to_space.free)
        skipped.items[skipped.length++] =
            (struct range){to_space.unscanned, to_space.free};
    link_block(&fg_space.old, block, BY_STATE);
    if (fg_settings.generational)
        fg_set_flags(block, IN_USE | WATCHED);
    to_block = block;
    to_space.unscanned = to_space.free = block->start;
    to_space.top_of_space = end_of_objects(block);
    return true;
}

/* A prefetch of NULL would cost a walk through the page tables. */
FG_INLINE void prefetch_next_copies(char *object, char *moved, uint64_t header)
{
    __builtin_prefetch(object + AHEAD, 1);
    __builtin_prefetch(moved + AHEAD, 1);
    FOR_EACH_BIT (i, header_map(header))
        if (((any_pointer *)object)[i] != NULL)
            __builtin_prefetch(header_of(((any_pointer *)object)[i]), 1);
}

/* There must be room for it.  `free` comes from the loop, whose end the
 * processor predicts, and not from the size, for which it would have to wait:
 * so several objects can be on their way from memory at once. */
FG_INLINE char *copy(char **free, char *object, uint64_t header)
{
    char *moved = *free + WORD;
    size_t size = header_bytes(header) - WORD;
    size_t at = 0;
    *header_of(moved) = header;
    if ((header & LONG_MASK) != 0) {
        at = size - WORD;
        memcpy(moved, object, at);
    }
    do {
        *(any_word *)(moved + at) = *(any_word *)(object + at);
        at += WORD;
        __asm__("" : "+r"(at));
    } while (at < size);
    *free = moved + at;
    *header_of(object) = (uintptr_t)moved + FORWARDED;
    prefetch_next_copies(object, moved, header);
    return moved;
}

/* This takes a word more. */
FG_INLINE char *copy_aligned(char **free, char *object, uint64_t header)
{
    if ((header & ALIGN16) != 0 && (uintptr_t)*free % (2 * WORD) == 0) {
        *(any_word *)*free = make_header(FILLER, 0) + WORD;
        *free += WORD;
    }
    return copy(free, object, header);
}

static bool is_better_left(const char *object, uint64_t header)
{
    if (header_bytes(header) < BULKY || moves_all)
        return false;
    const struct block *block = block_at(object);
    return block->old == 0 || block->old > block_size(block) / 4;
}

/* The object's new address, or its old one if it has to stay. */
static char *copy_with_care(char *object, uint64_t header)
{
    bool takes_hash = (header & SALT_MASK) != 0 && (header & HASH_STORED) == 0;
    size_t bytes = header_bytes(header) + (takes_hash ? 2 : 1) * WORD;
    if ((header & ANCHORED) != 0 || is_better_left(object, header) ||
        (bytes > (size_t)(to_space.top_of_space - to_space.free) &&
         !next_block(bytes))) {
        *flags_at(object) |= CAREFUL;
        fg_keep(object);
        return object;
    }
    char *moved = copy_aligned(&to_space.free, object, header);
    if (takes_hash) {
        *header_of(moved) += HASH_STORED + WORD;
        *(any_word *)to_space.free = first_hash(object, header);
        to_space.free += WORD;
    }
    if ((*flags_at(object) & AWAITED) != 0)
        fg_wake_ties(object);
    return moved;
}

/* A field that still points at a block given back to `free` is harmless in C.
 * With malloc's blocks in this heap, it may come to point anywhere in it. */
static bool is_true_start(char *value)
{
    return (line_at(value)->start & bit_at(value)) != 0 ||
           (!fg_is_moving && fg_find_object(value) == value);
}

char *fg_condemned_target(char *value)
{
    if (!has_flag(value, CONDEMNED))
        return NULL;
    if (has_flag(value, HEADERLESS))
        return fg_find_object(value);
    if ((uintptr_t)value % WORD != 0)
        return NULL;
    if (block_at(value)->role == LARGE)
        return block_at(value)->object;
    return !fg_settings.serves_malloc || is_true_start(value) ? value : NULL;
}

void fg_forward(any_pointer *slot)
{
    char *object = fg_condemned_target(*slot);
    if (object == NULL || is_marked(object))
        return;
    if (!has_flag(object, MOVABLE)) {
        fg_keep(object);
        return;
    }
    uint64_t header = *header_of(object);
    *slot = (header & FORWARDED) != 0 ? forwarding_address(header)
                                      : copy_with_care(object, header);
}

char *fg_survivor(char *value)
{
    char *object = fg_condemned_target(value);
    if (object == NULL || is_marked(object))
        return value;
    return has_flag(object, MOVABLE) && (*header_of(object) & FORWARDED) != 0
               ? forwarding_address(*header_of(object))
               : NULL;
}

/* What the loops keep in registers.  The compiler cannot: for all it knows,
 * each store to a slot changes every variable. */
struct registers {
    char *free;
    struct heap_view heap;
};

FG_INLINE struct registers load_registers(void)
{
    return (struct registers){to_space.free, view_heap()};
}

FG_INLINE void save_registers(const struct registers *r)
{
    to_space.free = r->free;
    fg_grey.top = r->heap.grey_top;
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
    unsigned flags = r->heap.flags[offset / PAGE];
    if (LIKELY(flags == (IN_USE | CONDEMNED | MOVABLE) && offset % WORD == 0)) {
        uint64_t header = *header_of(object);
        if (LIKELY((header & (FORWARDED | ANCHORED | SALT_MASK | LONG_MASK)) ==
                       0 &&
                   (uintptr_t)r->free + header_bytes(header) <
                       (uintptr_t)to_space.top_of_space)) {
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

static FG_NOINLINE void scan_copies(void)
{
    struct registers r = load_registers();
    char *scan = to_space.unscanned;
    char *end = scan;
    for (;;) {
        if (to_space.unscanned != r.free) {
            if (end != to_space.unscanned || skipped.length < DEEP) {
                if (scan != end)
                    skipped.items[skipped.length++] = (struct range){scan, end};
                scan = to_space.unscanned;
            }
            end = to_space.unscanned = r.free;
        } else if (scan == end) {
            if (skipped.length == 0)
                break;
            scan = skipped.items[--skipped.length].start;
            end = skipped.items[skipped.length].end;
        }
        uint64_t header = *(any_word *)scan;
        char *object = scan + WORD;
        scan += header_bytes(header);
        scan_object(&r, object, header);
    }
    save_registers(&r);
}

/* Objects that stay in place come off the mark stack a handful at a time, so
 * that their prefetches overlap. */
static FG_NOINLINE void scan_marked(void)
{
    struct registers r = load_registers();
    while (r.heap.grey_top != fg_grey.bottom) {
        char *handful[HANDFUL];
        size_t count =
            min_size((size_t)(r.heap.grey_top - fg_grey.bottom), HANDFUL);
        for (size_t i = 0; i < count; i++) {
            handful[i] = *--r.heap.grey_top;
            __builtin_prefetch(header_of(handful[i]));
            __builtin_prefetch(handful[i] + AHEAD);
        }
        for (size_t i = 0; i < count; i++) {
            char *object = handful[i];
            if (UNLIKELY((uintptr_t)object % WORD == GREY_SLOT)) {
                ASIDE(&r, fg_scan_slot(object - GREY_SLOT));
                continue;
            }
            uint64_t header = *header_of(object);
            block_at(object)->live += header_bytes(header);
            scan_object(&r, object, header);
        }
    }
    save_registers(&r);
}

void fg_scan(void)
{
    for (;;) {
        if (to_space.unscanned != to_space.free || skipped.length != 0)
            scan_copies();
        else if (fg_grey.top != fg_grey.bottom)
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

/* Minor flips go on filling one block, which is old and so not condemned. */
void fg_open_to_space(const struct flip *flip)
{
    if (flip->kind != MINOR) {
        to_block = NULL;
        to_space.unscanned = to_space.free = to_space.top_of_space = NULL;
    }
    copied = 0;
    is_full = false;
    moves_all = flip->kind == COMPACTING || fg_settings.stress != 0 ||
                fg_needs_survey(flip);
    fg_lend_reserve(true);
}

void fg_close_to_space(struct flip *flip)
{
    finish_block();
    flip->copied = copied;
    flip->survived += copied;
    flip->ran_out_of_room = is_full;
    fg_lend_reserve(false);
}
