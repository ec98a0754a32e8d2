/* FLIPGC_VERIFY seals a block: it is protected, and its memory is given back.
 * That takes only addresses, so it can stay much longer than a poisoned one. */
#include "debug/quarantine.h"

#include "os/limits.h"
#include "os/memory.h"
#include "os/sanitizer.h"
#include "space/space.h"

#define MOST_SEALED (512 * MB)
#define MOST_POISONED (32 * MB)

/* Each run of blocks splits a mapping, of which a process may have 65530. */
enum { MOST_RUNS = 8192 };

static struct block *oldest;
static struct block **after_newest = &oldest;
static size_t sealed;
static size_t poisoned;
static long runs;

static long runs_added_by(const struct block *block)
{
    return 1 - is_quarantined(block->start - 1) - is_quarantined(block->end);
}

static void free_oldest(void)
{
    struct block *block = oldest;
    runs -= runs_added_by(block);
    if (block->is_sealed) {
        sealed -= block_size(block);
        fg_footprint.used += block_size(block);
    } else {
        poisoned -= block_size(block);
    }
    fg_drop_block(block);
    if (oldest == NULL)
        after_newest = &oldest;
}

static bool seal(struct block *block)
{
    block->is_guarded = fg_protect_memory(block_range(block), false);
    block->is_sealed =
        block->is_guarded && fg_release_memory(block_range(block));
    return block->is_sealed;
}

void fg_quarantine_block(struct block *block, bool seals)
{
    while (runs >= MOST_RUNS)
        free_oldest();
    fg_leave_space(block);
    fg_clear_states(starts_of(block));
    unlink_block(block, BY_NEED);
    link_block(after_newest, block, BY_STATE);
    after_newest = &block->links[BY_STATE].next;
    block->quarantined = true;
    runs += runs_added_by(block);
    fg_set_flags(block, IN_USE);
    if (seals && seal(block)) {
        sealed += block_size(block);
        fg_footprint.used -= block_size(block);
    } else {
        poisoned += block_size(block);
        fg_poison(block_range(block));
    }
}

/* Sealed blocks still take addresses, and room in the tables. */
static size_t most_sealed(void)
{
    return min_size(min_size(MOST_SEALED, fg_footprint.limit),
                    fg_address_limit() / 8);
}

void fg_trim_quarantine(void)
{
    size_t most = sealed != 0 ? most_sealed() : 0;
    while (poisoned > MOST_POISONED || sealed > most)
        free_oldest();
}

void fg_drain_quarantine(void)
{
    while (oldest != NULL)
        free_oldest();
}
