#include "heap/quarantine.h"

#include "heap/object.h"
#include "heap/settings.h"
#include "heap/types.h"
#include "os/memory.h"
#include "os/sanitizer.h"

/* An epitaph is an address in the upper half of the arena's last place, where
 * nothing is ever mapped: type, size in words, and room for a field's offset.
 */
enum { OFFSET_BITS = 8, SIZE_BITS = 10, TYPE_BITS = 12 };

static struct block *oldest;
static struct block **after_newest = &oldest;
static size_t quarantined;

bool fg_wants_quarantine(void)
{
    return fg_settings.verify || fg_sanitized;
}

static char *graveyard(void)
{
    return fg_arena().end -
           (UINT64_C(1) << (TYPE_BITS + SIZE_BITS + OFFSET_BITS));
}

static char *epitaph_for(uint64_t header)
{
    size_t type =
        header_type(header) >> TYPE_BITS == 0 ? header_type(header) : 0;
    size_t words =
        min_size(header_payload(header) / WORD, (1U << SIZE_BITS) - 1);
    return graveyard() + ((type << SIZE_BITS | words) << OFFSET_BITS);
}

bool fg_read_epitaph(const void *address, struct epitaph *epitaph)
{
    if (fg_arena().end == NULL ||
        !range_holds((struct range){graveyard(), fg_arena().end}, address))
        return false;
    size_t code = (size_t)((const char *)address - graveyard()) >> OFFSET_BITS;
    *epitaph = (struct epitaph){(unsigned)(code >> SIZE_BITS),
                                code % (1U << SIZE_BITS) * WORD};
    return epitaph->type < fg_type_count();
}

/* A copy's header is the original's, but for a hash that it took along. */
static uint64_t restore_header(char *object)
{
    uint64_t header = *header_of(object);
    if ((header & FORWARDED) != 0)
        header = *header_of(forwarding_address(header));
    return *header_of(object) = header;
}

void fg_bury_objects(const struct block *block)
{
    FOR_EACH_LINE (line, block) {
        FOR_EACH_BIT (i, line->start & ~line->mark) {
            char *object = address_of_bit(line, (unsigned)i);
            uint64_t header = restore_header(object);
            size_t size = header_payload(header);
            for (size_t at = 0; at < size && fg_settings.verify; at += WORD)
                *(any_pointer *)(object + at) = epitaph_for(header);
            fg_poison((struct range){object, object + size});
        }
    }
}

void fg_quarantine_block(struct block *block)
{
    if (block->role == BUMP)
        FOR_EACH_LINE (line, block)
            FOR_EACH_BIT (i, line->start)
                restore_header(address_of_bit(line, (unsigned)i));
    unlink_block(block, BY_NEED);
    link_block(after_newest, block, BY_STATE);
    after_newest = &block->links[BY_STATE].next;
    quarantined += block_size(block);
    block->quarantined = true;
    fg_set_flags(block, IN_USE);
    fg_poison(block_range(block));
    if (fg_settings.verify)
        block->is_guarded = fg_protect_memory(block_range(block), false);
}

void fg_drain_quarantine(size_t keep)
{
    while (quarantined > keep) {
        quarantined -= block_size(oldest);
        fg_drop_block(oldest);
    }
    if (oldest == NULL)
        after_newest = &oldest;
}

size_t fg_quarantined_bytes(void)
{
    return quarantined;
}

char *fg_exhume(const void *address)
{
    struct block *block = has_flag(address, IN_USE) ? block_at(address) : NULL;
    if (block == NULL || !block->quarantined ||
        !fg_protect_memory(block_range(block), true))
        return NULL;
    fg_unpoison(block_range(block));
    block->quarantined = false;
    char *object = fg_find_object(address);
    if (object == NULL)
        object = fg_find_object((const char *)address + WORD);
    block->quarantined = true;
    return object;
}
