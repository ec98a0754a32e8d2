#include "space/given-up.h"

#include "os/lock.h"
#include "space/fixed.h"
#include "space/object.h"

/* A thread adds to the shared count this much at a time. */
#define BATCH (16 * KB)

struct given_up fg_given_up;

static void add(const char *object)
{
    static FG_THREAD_LOCAL size_t prepaid;
    set_shared_bit(word_for(&fg_given_up.blocks, object), bit_for(object));

    /* A thread may exit at any time, so it pays in advance. */
    size_t bytes = fg_object_bytes(object);
    if (bytes > prepaid) {
        __atomic_fetch_add(&fg_given_up.bytes, bytes + BATCH, __ATOMIC_RELAXED);
        prepaid += bytes + BATCH;
    }
    prepaid -= bytes;
}

/* Without the memory to note it, the block is merely kept. */
void fg_give_up_locked(const char *object)
{
    if (covers(&fg_given_up.blocks, object) ||
        fg_cover_heap(&fg_given_up.blocks))
        add(object);
}

void fg_give_up(const char *object)
{
    if (covers(&fg_given_up.blocks, object)) {
        add(object);
    } else {
        fg_lock_heap();
        fg_give_up_locked(object);
        fg_unlock_heap();
    }
}

void fg_note_weak_entry(const void *address)
{
    struct block *block = block_at(address);
    const char *object = fg_find_object(address);
    block->has_weak_entries = fg_given_up.has_weak_entries = true;
    if (block->role == SLAB)
        fg_close_slab_to_free(block);
    if (object != NULL &&
        (block->role != SLAB || block->is_guarded || !is_free_slot(object)))
        fg_give_up_locked(object);
}
