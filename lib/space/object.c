#include "space/object.h"

#include "heap/settings.h"
#include "heap/types.h"
#include "os/backtrace.h"
#include "os/file.h"
#include "os/sanitizer.h"
#include "space/fixed.h"

bool fg_is_sound_header(uint64_t header, size_t room)
{
    return (header & FORWARDED) == 0 && header_bytes(header) != 0 &&
           header_bytes(header) <= room && header_kind(header) <= FILLER &&
           (header_type(header) == 0) == (header_kind(header) == FILLER) &&
           header_type(header) < fg_type_count();
}

/* A wrong size may have led a walk some way past the culprit. */
static const char *object_before(const char *header)
{
    const char *start = block_at(header)->start;
    while (header > start && fg_find_object(header) == NULL)
        header -= WORD;
    return fg_find_object(header);
}

void fg_report_overrun(const char *header)
{
    const char *before = object_before(header);
    if (before == NULL)
        fg_say("the header at %p was overwritten; look for an overrun, or a "
               "write before the start of an object",
               (const void *)header);
    else
        fg_say("the header at %p was overwritten; look for an overrun of the "
               "%s of %zu bytes at %p",
               (const void *)header,
               fg_escape(fg_object_type_name(before), SIZE_MAX).text,
               fg_object_size(before), (const void *)before);
    fg_abort_with_backtrace(NULL);
}

/* Objects come in rows of a kind.  Guessing that the next is like the last lets
 * the processor run ahead, where following each size would make it wait. */
void fg_index_block(struct block *block)
{
    char *at = block->fresh;
    char *end = block->fresh_end;
    block->fresh = end;
    block->has_bits = true;
    while (at < end) {
        uint64_t header = *(any_word *)at;
        size_t bytes = header_bytes(header);
        if (UNLIKELY(
                bytes - 1 >= (size_t)(end - at) ||
                (fg_settings.verify && !fg_is_sound_header(header, bytes))))
            fg_report_overrun(at);
        uint64_t is_object = header_kind(header) != FILLER;
        do {
            __builtin_prefetch(at + KB);
            line_at(at + WORD)->start |= -is_object & bit_at(at + WORD);
            at += bytes;
        } while (at < end && *(any_word *)at == header);
    }
}

static char *find_indexed(const struct block *block, const char *address)
{
    const struct line *line = line_at(address);
    uint64_t starts = line->start & (2 * bit_at(address) - 1);
    for (const struct line *first = line_at(block->start); starts == 0;) {
        if (line == first)
            return NULL;
        starts = (--line)->start;
    }
    char *object = address_of_bit(line, floor_log2(starts));
    return address < object + header_bytes(*header_of(object)) - (WORD - 1)
               ? object
               : NULL;
}

static char *find_bumped(struct block *block, const char *address)
{
    char *object = block->has_bits ? find_indexed(block, address) : NULL;
    if (object != NULL || address <= block->fresh || address > block->fresh_end)
        return object;
    fg_index_block(block);
    return find_indexed(block, address);
}

char *fg_find_object(const void *address)
{
    if (UNLIKELY(fg_sanitized))
        address = fg_vouch_for(address);
    if (!has_flag(address, IN_USE))
        return NULL;
    struct block *block = block_at(address);
    if (block->quarantined)
        return NULL;
    if (block->role == BUMP)
        return find_bumped(block, address);
    if (block->role == SLAB)
        return slot_around(block, address);
    return (uintptr_t)address - (uintptr_t)block->object <= block->size
               ? block->object
               : NULL;
}

size_t fg_object_size(const void *object)
{
    const struct block *block = block_at(object);
    if (block->role == BUMP)
        return header_payload(*header_of(object));
    return block->role == SLAB ? slot_size(block->size_class) - 1 : block->size;
}

size_t fg_object_bytes(const void *object)
{
    const struct block *block = block_at(object);
    if (block->role == BUMP)
        return header_bytes(*header_of(object));
    if (block->role == LARGE)
        return WORD + block->size;
    return fg_object_size(object) + 1;
}

const char *fg_object_type_name(const void *object)
{
    return has_flag(object, HEADERLESS)
               ? "malloc"
               : fg_type(header_type(*header_of(object)))->name;
}
