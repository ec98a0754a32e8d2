/* Where each block came from, and which blocks have leaked. */
#include "malloc/leaks.h"

#include "containers/table.h"
#include "containers/vector.h"
#include "debug/inspect.h"
#include "malloc/shared.h"
#include "os/lock.h"
#include "os/sandbox.h"
#include "os/unwind.h"

#include <errno.h>
#include <string.h>

#define LARGEST_CLEARED (64 * KB)

/* How far a snapshot has got with a block. */
enum progress { UNSEEN, LEADER, FOLLOWER, COUNTED };

enum { SITE_BITS = 22 };

/* The value of a block's entry. */
union note {
    uintptr_t word;
    struct {
        uint64_t size : 40; /* as it was asked for */
        uint64_t site : SITE_BITS;
        uint64_t progress : 2;
    };
};

static struct {
    VECTOR(struct site) sites;
    struct table sites_by_hash;
    struct table blocks;
    bool can_unwind;
    bool can_clear_stacks;
} ledger;

_Static_assert((int)SITE_DEPTH <= LONGEST_CHAIN,
               "the unwinder must fill a site");

static struct {
    struct lock lock;
    VECTOR(struct tally) tallies;
    struct table tallies_by_key;
    VECTOR(struct entry *) to_scan;
    bool lacks_memory;
} census;

bool fg_start_noting_callers(void)
{
    ledger.can_clear_stacks = fg_prepare_clearing_stacks();
    fg_lock_heap();
    ledger.can_unwind = fg_prepare_unwinding();
    fg_unlock_heap();
    return ledger.can_unwind;
}

/* The site's index plus one, or 0 if there is no room for it. */
static size_t number_for(const struct site *site)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < SITE_DEPTH && site->calls[i] != 0; i++)
        hash = scramble(hash + site->calls[i]);
    struct entry *entry = fg_table_add(&ledger.sites_by_hash, hash | 1);
    if (entry != NULL && entry->value == 0 &&
        ledger.sites.length >> SITE_BITS == 0 && APPEND(ledger.sites, *site))
        entry->value = ledger.sites.length;
    return entry != NULL ? entry->value : 0;
}

FG_INLINE struct site site_of(void *caller)
{
    struct site site = {{0}};
    const char *calls[SITE_DEPTH] = {caller};
    size_t depth = ledger.can_unwind && !fg_is_sandboxed()
                       ? fg_unwind(caller, calls, SITE_DEPTH)
                       : 1;
    memcpy(site.calls, calls, depth * sizeof *calls);
    return site;
}

void fg_note_resize(void *block, size_t size, void *caller)
{
    int saved = errno;
    struct site site = site_of(caller);
    fg_lock_heap();
    size_t number = number_for(&site);
    struct entry *entry =
        number != 0 ? fg_table_add(&ledger.blocks, (uintptr_t)block) : NULL;
    if (entry != NULL)
        entry->value = (union note){.size = size, .site = number - 1}.word;
    fg_unlock_heap();
    errno = saved;
}

/* What the last owner left in the block would hide leaks. */
void fg_note_allocation(void *block, size_t size, void *caller)
{
    memset(block, 0, min_size(fg_object_size(block), LARGEST_CLEARED));
    fg_note_resize(block, size, caller);
    if (ledger.can_clear_stacks)
        fg_clear_stack_at_thread_exit();
}

void fg_note_free(void *block)
{
    struct entry *entry = fg_table_find(&ledger.blocks, (uintptr_t)block);
    if (entry != NULL)
        fg_table_remove(&ledger.blocks, entry);
}

static union note note_of(const struct entry *block)
{
    return (union note){block->value};
}

static enum progress progress_of(const struct entry *block)
{
    return (enum progress)note_of(block).progress;
}

static void advance(struct entry *block, enum progress progress)
{
    union note note = note_of(block);
    note.progress = progress;
    block->value = note.word;
}

/* Returns the index of the tally that the block went to. */
static uint32_t count(struct entry *block, enum fate fate, uint32_t cause)
{
    union note note = note_of(block);
    advance(block, COUNTED);
    uint64_t key = ((uint64_t)cause << SITE_BITS | note.site) << 2 | (fate + 1);
    struct entry *entry = fg_table_add(&census.tallies_by_key, key);
    uint32_t next = (uint32_t)census.tallies.length;
    if (entry != NULL && entry->value == 0 &&
        APPEND(census.tallies,
               (struct tally){.site = ledger.sites.items[note.site],
                              .fate = fate,
                              .cause = fate == INDIRECT_LEAK ? cause : next}))
        entry->value = next + 1;
    if (entry == NULL || entry->value == 0) {
        census.lacks_memory = true;
        return 0;
    }
    census.tallies.items[entry->value - 1].bytes += note.size;
    census.tallies.items[entry->value - 1].blocks++;
    return (uint32_t)entry->value - 1;
}

static struct entry *block_around(uint64_t word)
{
    const char *object =
        has_flag(untag(word), IN_USE) ? fg_find_object(untag(word)) : NULL;
    return object != NULL ? fg_table_find(&ledger.blocks, (uintptr_t)object)
                          : NULL;
}

/* Shows `enter` each block that `leader` leads to, and goes on through those
 * for which it returns true. */
static void flood(struct entry *leader,
                  bool (*enter)(struct entry *block, uint32_t cause),
                  uint32_t cause)
{
    census.lacks_memory |= !APPEND(census.to_scan, leader);
    while (census.to_scan.length > 0) {
        const struct entry *from =
            census.to_scan.items[--census.to_scan.length];
        const any_word *words = (const any_word *)from->key;
        size_t length =
            block_at(words)->is_guarded ? 0 : note_of(from).size / WORD;
        for (size_t i = 0; i < length; i++) {
            struct entry *to = block_around(words[i]);
            if (to != NULL && to != leader && enter(to, cause))
                census.lacks_memory |= !APPEND(census.to_scan, to);
        }
    }
}

/* What a former leader leads to has been seen already. */
static bool make_follower(struct entry *block, uint32_t unused)
{
    enum progress progress = progress_of(block);
    (void)unused;
    if (progress != COUNTED)
        advance(block, FOLLOWER);
    return progress == UNSEEN;
}

static bool count_follower(struct entry *block, uint32_t cause)
{
    if (progress_of(block) != FOLLOWER)
        return false;
    count(block, INDIRECT_LEAK, cause);
    return true;
}

/* The leaders are the leaked blocks that no other leads to, and one from each
 * cycle that nothing else leads to. */
static void count_blocks(const struct live_graph *graph, void *context)
{
    (void)graph;
    (void)context;
    FOR_EACH_ENTRY (block, &ledger.blocks) {
        advance(block, UNSEEN);
        if (is_marked((void *)block->key))
            count(block, STILL_LIVE, 0);
    }
    FOR_EACH_ENTRY (block, &ledger.blocks) {
        if (progress_of(block) == UNSEEN) {
            advance(block, LEADER);
            flood(block, make_follower, 0);
        }
    }
    FOR_EACH_ENTRY (block, &ledger.blocks)
        if (progress_of(block) == LEADER)
            flood(block, count_follower, count(block, DIRECT_LEAK, 0));
}

struct snapshot fg_take_snapshot(char *live_from)
{
    fg_acquire(&census.lock);
    if (!fg_inspect_above(live_from, count_blocks, NULL))
        return (struct snapshot){.error = errno};
    if (census.lacks_memory)
        return (struct snapshot){.error = ENOMEM};
    return (struct snapshot){census.tallies.items, census.tallies.length, 0};
}

static void clear_census(void)
{
    fg_lock_heap();
    census.tallies.length = 0;
    census.lacks_memory = false;
    TRIM(census.tallies, 0);
    TRIM(census.to_scan, 0);
    fg_table_clear(&census.tallies_by_key);
    fg_unlock_heap();
}

void fg_drop_snapshot(void)
{
    clear_census();
    fg_release(&census.lock);
}

void fg_forget_snapshot_in_child(void)
{
    clear_census();
    census.lock = (struct lock){0};
}
