/* Cheney's algorithm: `forward` copies an object to `free`, and `scan` follows
 * behind, forwarding what the copies point at, until the two meet.
 *
 * There is one change.  When scanning an object makes new copies, `scan` jumps
 * ahead to them, and what it skips waits on a stack.  So children lie near
 * their parents, as after a recursive copy.  When the stack is deep `scan`
 * stops jumping, which needs no more of it. */
#include "collect/cheney.h"

#include "collect/mark.h"
#include "collect/policy.h"
#include "collect/ties.h"
#include "heap/settings.h"
#include "heap/space.h"
#include "os/vector.h"

#include <string.h>

enum { DEEP = 2048, LOOKAHEAD = 12 };

/* The loop keeps a copy of this in registers. */
struct frontier {
    char *unscanned; /* the copies from here to `free` are on no stack yet */
    char *free;
    char *top_of_space;
    char *base;
    size_t size;
    const uint8_t *flags;
};

static FG_UNSCANNED struct frontier to_space;
static struct block *to_block;
static VECTOR(struct range) skipped;
static size_t copied;
static bool is_full;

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

/* A prefetch of NULL costs a walk through the page tables. */
FG_INLINE void prefetch_target(const struct frontier *to, const char *value)
{
    if ((uintptr_t)value - (uintptr_t)to->base < to->size)
        __builtin_prefetch(header_of(value), 1);
}

/* There must be room for it and a word of padding.  `free` comes from the loop,
 * whose end the processor predicts, and not from the size, for which it would
 * have to wait: so several objects can be on their way from memory at once. */
FG_INLINE char *copy(struct frontier *to, char *object, uint64_t header)
{
    any_word *next = (any_word *)to->free;
    if (UNLIKELY((header & ALIGN16) != 0) && (uintptr_t)next % (2 * WORD) == 0)
        *next++ = make_header(FILLER, 0) + WORD;
    *next++ = header;
    char *moved = (char *)next;
    const any_word *word = (const any_word *)object;
    const any_word *end =
        (const any_word *)(object - WORD + header_bytes(header));
    do {
        *next++ = *word++;
        __asm__("" : "+r"(next));
    } while (word < end);
    to->free = (char *)next;
    FOR_EACH_BIT (i, header_map(header))
        prefetch_target(to, ((any_pointer *)object)[i]);
    *header_of(object) = (uintptr_t)moved + FORWARDED;
    return moved;
}

/* The object's new address, or its old one if it has to stay. */
static char *copy_with_care(char *object, uint64_t header)
{
    bool takes_hash = (header & SALT_MASK) != 0 && (header & HASH_STORED) == 0;
    size_t bytes = header_bytes(header) + (takes_hash ? 2 : 1) * WORD;
    if ((header & ANCHORED) != 0 ||
        (bytes > (size_t)(to_space.top_of_space - to_space.free) &&
         !next_block(bytes))) {
        *flags_at(object) |= CAREFUL;
        fg_keep(object);
        return object;
    }
    char *moved = copy(&to_space, object, header);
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

/* Lets a function that knows only `to_space` be called from the loop. */
#define ASIDE(to, call)                                                        \
    do {                                                                       \
        to_space.unscanned = (to)->unscanned;                                  \
        to_space.free = (to)->free;                                            \
        call;                                                                  \
        *(to) = to_space;                                                      \
    } while (0)

/* fg_forward, with the common cases in line. */
FG_INLINE void forward(struct frontier *to, any_pointer *slot)
{
    char *object = *slot;
    size_t offset = (uintptr_t)object - (uintptr_t)to->base;
    if (offset >= to->size)
        return;
    unsigned flags = to->flags[offset / PAGE];
    if ((flags & CONDEMNED) == 0)
        return;
    flags |= (unsigned)(offset % WORD) << 8;
    if (LIKELY(flags == (IN_USE | CONDEMNED | MOVABLE))) {
        uint64_t header = *header_of(object);
        if ((header & FORWARDED) != 0) {
            *slot = forwarding_address(header);
            return;
        }
        if (LIKELY((header & (ANCHORED | SALT_MASK)) == 0 &&
                   header_bytes(header) <
                       (size_t)(to->top_of_space - to->free))) {
            *slot = copy(to, object, header);
            return;
        }
    } else if (flags == (IN_USE | CONDEMNED)) {
        keep_bumped(object);
        return;
    }
    ASIDE(to, fg_forward(slot));
}

/* Copying starts with an object's header, and marking with its bits. */
FG_INLINE void prefetch_for_forward(const struct frontier *to, char *value)
{
    if (fg_is_moving)
        prefetch_target(to, value);
    else if (heap_offset(value) < to->size)
        __builtin_prefetch(line_at(value), 1);
}

static void forward_slots(gc_visitor *visitor, any_pointer *slots, size_t count)
{
    struct frontier to = to_space;
    (void)visitor;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count)
            prefetch_for_forward(&to, slots[i + LOOKAHEAD]);
        forward(&to, &slots[i]);
    }
    to_space = to;
}

static void pin_words(gc_visitor *visitor, const any_word *words, size_t count)
{
    (void)visitor;
    if (!fg_is_moving)
        fg_pin_words(words, count);
}

gc_visitor fg_forwarder = {forward_slots, pin_words};

FG_INLINE void scan_object(struct frontier *to, char *object, uint64_t header)
{
    if (LIKELY((header & KIND_MASK) == 0)) {
        FOR_EACH_BIT (i, header_map(header))
            forward(to, (any_pointer *)object + i);
    } else if (header_kind(header) == UNTYPED) {
        for (size_t at = 0; at < header_payload(header) && !fg_is_moving;
             at += WORD)
            pin_word(*(any_word *)(object + at));
    } else if (header_kind(header) != FILLER) {
        ASIDE(to,
              fg_visit_part(object, 0, header_payload(header), &fg_forwarder));
    }
}

static void scan_copies(void)
{
    struct frontier to = to_space;
    char *scan = to.unscanned;
    char *end = scan;
    for (;;) {
        if (to.unscanned != to.free) {
            if (end != to.unscanned || skipped.length < DEEP) {
                if (scan != end)
                    skipped.items[skipped.length++] = (struct range){scan, end};
                scan = to.unscanned;
            }
            end = to.unscanned = to.free;
        } else if (scan == end) {
            if (skipped.length == 0)
                break;
            scan = skipped.items[--skipped.length].start;
            end = skipped.items[skipped.length].end;
        }
        uint64_t header = *(any_word *)scan;
        char *object = scan + WORD;
        scan += header_bytes(header);
        scan_object(&to, object, header);
    }
    to_space = to;
}

/* Objects that stay in place come from the mark stack, by way of a short queue
 * that gives the prefetch time to work. */
static void scan_marked(void)
{
    enum { QUEUE = 8 };
    struct frontier to = to_space;
    char *queue[QUEUE];
    size_t in = 0;
    for (size_t out = 0;; out++) {
        for (; in - out < QUEUE && has_grey_object(); in++) {
            queue[in % QUEUE] = pop_grey_object();
            __builtin_prefetch(header_of(queue[in % QUEUE]));
        }
        if (in == out)
            break;
        char *object = queue[out % QUEUE];
        if (UNLIKELY((uintptr_t)object % WORD == GREY_SLOT)) {
            fg_scan_slot(object - GREY_SLOT);
            continue;
        }
        uint64_t header = *header_of(object);
        block_at(object)->live += header_bytes(header);
        scan_object(&to, object, header);
    }
    to_space = to;
}

void fg_scan(void)
{
    for (;;) {
        if (to_space.unscanned != to_space.free || skipped.length != 0)
            scan_copies();
        else if (has_grey_object())
            scan_marked();
        else if (!fg_scan_large_part(&fg_forwarder) && !fg_refill_mark_stack())
            return;
    }
}

static void scan_again(const struct block *block)
{
    struct frontier to = to_space;
    FOR_EACH_LINE (line, block) {
        FOR_EACH_BIT (i, line->mark) {
            char *object = address_of_bit(line, (unsigned)i);
            scan_object(&to, object, *header_of(object));
        }
    }
    to_space = to;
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
    to_space.base = fg_heap.base;
    to_space.size = fg_heap.size;
    to_space.flags = fg_heap.flags;
    copied = 0;
    is_full = false;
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
