#include "space/index.h"

#include "heap/types.h"
#include "os/backtrace.h"
#include "os/file.h"

bool fg_index_is_contended;

bool fg_is_sound_header(uint64_t header, size_t room)
{
    return (header & FORWARDED) == 0 && header_bytes(header) != 0 &&
           header_bytes(header) <= room &&
           (header_type(header) == 0) == (header_kind(header) == FILLER) &&
           header_type(header) < fg_type_count();
}

static char *find_indexed(const struct block *block, const char *address)
{
    char *object = fg_last_with(block->start, address, START);
    return object != NULL && (size_t)(address - object) + WORD <=
                                 header_bytes(current_header(object))
               ? object
               : NULL;
}

/* A wrong size may have led a walk some way past the culprit. */
void fg_report_overrun(const char *header)
{
    const struct block *block = block_at(header);
    const char *before = block->object == NULL
                             ? fg_last_with(block->start, header, START)
                         : header > block->object ? block->object
                                                  : NULL;
    if (before == NULL || !fg_is_sound_header(*header_of(before) | WORD, MB))
        fg_say("the header at %p was overwritten; look for an overrun, or a "
               "write before the start of an object",
               (const void *)header);
    else
        fg_say(
            "the header at %p was overwritten; look for an overrun of the "
            "%s of %zu bytes at %p",
            (const void *)header,
            fg_escape(fg_type(header_type(*header_of(before)))->name, SIZE_MAX)
                .text,
            block->object != NULL ? block->size
                                  : header_payload(*header_of(before)),
            (const void *)before);
    fg_abort_with_backtrace(NULL);
}

/* A state that is not zero may be another worker's to change. */
FG_INLINE void note_start(uint8_t *state, unsigned bits, bool contended)
{
    if (*state != 0)
        return;
    if (contended)
        __atomic_compare_exchange_n(state, &(uint8_t){0}, (uint8_t)bits, false,
                                    __ATOMIC_RELAXED, __ATOMIC_RELAXED);
    else
        *state = (uint8_t)bits;
}

/* A forwarded header means nothing until the flip has begun to copy. */
static uint64_t header_for_walk(const char *at)
{
    return has_flag(at, MOVABLE) ? current_header(at + WORD)
                                 : *(const any_word *)at;
}

/* Objects come in rows of a kind.  Guessing that the next is like the last lets
 * the processor run ahead, where following each size would make it wait. */
static void walk(char *at, const char *end)
{
    uint8_t *states = fg_heap.states;
    const char *base = fg_heap.base;
    bool contended = fg_index_is_contended;
    unsigned types = fg_type_count();
    while (at < end) {
        uint64_t header = *(any_word *)at;
        if (UNLIKELY((header & FORWARDED) != 0))
            header = header_for_walk(at);
        size_t bytes = header_bytes(header);
        bool is_object = header_kind(header) != FILLER;
        if (UNLIKELY(bytes - 1 >= (size_t)(end - at) ||
                     (header & FORWARDED) != 0 ||
                     header_type(header) >= types ||
                     (header_type(header) != 0) != is_object))
            fg_report_overrun(at);
        do {
            __builtin_prefetch(at + KB);
            if (is_object)
                note_start(&states[(size_t)(at + WORD - base) / GRANULE],
                           start_bits(at + WORD), contended);
            at += bytes;
        } while (at < end && *(any_word *)at == header);
    }
}

void fg_index_block(struct block *block)
{
    ASSERT(block->role == BUMP && block->fresh <= block->fresh_end);
    spin_lock(&block->index_lock);
    walk(block->fresh, block->fresh_end);
    __atomic_store_n(&block->fresh, block->fresh_end, __ATOMIC_RELEASE);
    spin_unlock(&block->index_lock);
}

char *fg_find_bumped(struct block *block, const char *address)
{
    const char *fresh = __atomic_load_n(&block->fresh, __ATOMIC_ACQUIRE);
    char *object = find_indexed(block, address);
    if (object != NULL || address <= fresh || address > block->fresh_end)
        return object;
    fg_index_block(block);
    return find_indexed(block, address);
}
