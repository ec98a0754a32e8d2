#include "space/fixed.h"

#include "os/memory.h"
#include "space/unaligned.h"

#include <string.h>

/* A new slab is carved a part at a time, so that a rare size touches little. */
#define CARVING (4 * KB)

struct fixed_space fg_fixed;
size_t fg_unused_slab_bytes;

/* The slabs that have a free or an uncarved slot. */
static struct block *recyclable[SIZE_CLASSES];

void fg_start_fixed_space(void)
{
    /* The top bits keep a seal from being zero, or any likely number. */
    fg_fixed.secret = scramble(fg_random_seed()) >> 2 | UINT64_C(1) << 63;
    size_t size = 0;
    for (unsigned size_class = 1; size_class < SIZE_CLASSES; size_class++) {
        size_t step =
            size < 128 ? SLOT_STEP : (size_t)1 << (floor_log2(size) - 3);
        memset(&fg_fixed.classes[size / SLOT_STEP], (int)size_class,
               step / SLOT_STEP);
        size += step;
        fg_fixed.sizes[size_class] = (uint32_t)size;
    }
}

static void set_slab_pages(const struct block *slab, unsigned size_class)
{
    uint16_t *pages = &fg_heap.slabs[heap_offset(slab->start) / PAGE];
    for (size_t i = 0; i < block_size(slab) / PAGE; i++)
        pages[i] =
            size_class != 0 ? (uint16_t)(i << CLASS_BITS | size_class) : 0;
}

static struct block *new_slab(unsigned size_class)
{
    size_t size = slot_size(size_class);
    struct block *slab =
        fg_enlarge_space(&fg_slab_space, max_size(SLAB_SIZE / size, 4) * size);
    if (slab != NULL) {
        fg_generations.has_untyped = true;
        slab->scanning = SCAN_BY_VISIT;
        fg_unused_slab_bytes += block_size(slab);
        slab->uncarved = slab->start;
        slab->size_class = size_class;
        set_slab_pages(slab, size_class);
    }
    return slab;
}

static void push_slot(struct block *slab, void *slot)
{
    slab->free_slots = seal_slot(slot, slab->free_slots);
    slab->free_count++;
    fg_unused_slab_bytes += slot_size(slab->size_class);
}

static size_t uncarved_slots(const struct block *slab)
{
    return (size_t)(slab->end - slab->uncarved) / slot_size(slab->size_class);
}

static void carve_slots(struct block *slab)
{
    size_t size = slot_size(slab->size_class);
    size_t count = min_size(uncarved_slots(slab), (CARVING - 1) / size + 1);
    struct free_slot *slots = NULL;
    for (size_t i = count; i > 0; i--)
        slots = seal_slot(slab->uncarved + (i - 1) * size, slots);
    slab->free_slots = slots;
    slab->free_count = (uint32_t)count;
    slab->uncarved += count * size;
}

struct free_slot *fg_take_slots(unsigned size_class, size_t *count)
{
    struct block *slab = recyclable[size_class] != NULL ? recyclable[size_class]
                                                        : new_slab(size_class);
    if (slab == NULL)
        return NULL;
    if (slab->free_count == 0)
        carve_slots(slab);
    if (uncarved_slots(slab) != 0)
        link_block(&recyclable[size_class], slab, BY_NEED);
    else
        unlink_block(slab, BY_NEED);
    struct free_slot *slots = slab->free_slots;
    *count = slab->free_count;
    fg_unused_slab_bytes -= *count * slot_size(size_class);
    slab->free_slots = NULL;
    slab->free_count = 0;
    return slots;
}

static size_t bytes_in_use(const struct block *slab)
{
    return (size_t)(slab->uncarved - slab->start) -
           slab->free_count * slot_size(slab->size_class);
}

static void drop_slab(struct block *slab)
{
    ASSERT(bytes_in_use(slab) == 0 && fg_unused_slab_bytes >= block_size(slab));
    fg_unused_slab_bytes -= block_size(slab);
    set_slab_pages(slab, 0);
    fg_drop_from_space(slab);
}

static void list_if_recyclable(struct block *slab)
{
    if (slab->free_count != 0 && slab->links[BY_NEED].back == NULL)
        link_block(&recyclable[slab->size_class], slab, BY_NEED);
}

void fg_return_slots(struct block *slab, struct free_slot *first,
                     struct free_slot *last, size_t count)
{
    seal_slot(last, slab->free_slots);
    slab->free_slots = first;
    slab->free_count += (uint32_t)count;
    fg_unused_slab_bytes += count * slot_size(slab->size_class);
    if (bytes_in_use(slab) == 0)
        drop_slab(slab);
    else
        list_if_recyclable(slab);
}

void fg_close_slab_to_free(const struct block *slab)
{
    set_slab_pages(slab, 0);
}

/* malloc does not zero, so a dead object's pointers would live on in the next.
 */
static bool sweep_slab(struct block *slab, struct sweep *sweep)
{
    size_t size = slot_size(slab->size_class);
    for (char *slot = slab->uncarved; slot > slab->start;) {
        slot -= size;
        if (!has_state(slot, sweep->mark) && !is_free_slot(slot))
            push_slot(slab, memset(slot, 0, size));
    }
    fg_clear_state_bits(block_range(slab), UINT8_MAX & ~sweep->kept);
    slab->live = bytes_in_use(slab);
    sweep->survived += slab->live;
    sweep->pinned += slab->live;
    list_if_recyclable(slab);
    return slab->live != 0;
}

static char *find(struct block *slab, const char *address)
{
    return slot_around(slab, address);
}

static size_t extent(const struct block *slab, const char *slot)
{
    (void)slot;
    return slot_size(slab->size_class);
}

static size_t size_of(const struct block *slab, const char *slot)
{
    return extent(slab, slot) - 1;
}

static void visit(char *slot, size_t from, size_t to, gc_visitor *visitor)
{
    if (!is_free_slot(slot))
        fg_visit_every_offset(visitor, (any_word *)(slot + from),
                              round_up(to - from, WORD) / WORD);
}

struct space fg_slab_space = {.role = SLAB,
                              .flags = IN_USE | HEADERLESS,
                              .find = find,
                              .size = size_of,
                              .extent = extent,
                              .visit = visit,
                              .sweep = sweep_slab,
                              .drop = drop_slab};
