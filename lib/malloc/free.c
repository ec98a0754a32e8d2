/* free, and the mistakes that it notices. */
#include "malloc/fast.h"

#include "heap/settings.h"
#include "os/file.h"
#include "policy/fixed-policy.h"
#include "reclaim/sparing.h"
#include "space/given-up.h"
#include "space/mutator.h"

#include <errno.h>
#include <stdlib.h>

void fg_refuse(const char *function, const void *address, const char *cause)
{
    fg_die("%s(%p): %s; correct the call, or run with FLIPGC_IGNORE_FREE=1",
           function, address, cause);
}

const char *fg_fault_of(const void *address)
{
    if (heap_offset(address) >= fg_heap.size)
        return "invalid pointer, which malloc did not return";
    if (!has_flag(address, HEADERLESS))
        return "double free, or a pointer that malloc did not return";
    const struct block *block = block_at(address);
    if (address !=
        (block->role == SLAB ? slot_around(block, address) : block->object))
        return "invalid pointer, which is not the start of a block";
    if (block->role == SLAB && !block->is_guarded && is_free_slot(address))
        return "double free, the block is free already";
    return NULL;
}

static void give_back(void *address)
{
    struct block *block = block_at(address);
    if (fg_settings.leaks)
        fg_note_free(address);
    fg_note_recovery(address);
    if (block->has_weak_entries || fg_settings.ignore_free) {
        fg_give_up_locked(address);
        return;
    }
    remove_member(&fg_given_up.blocks, address);
    if (block->role == LARGE_FIXED) {
        fg_drop_from_space(block);
    } else if (fg_self == NULL) {
        fg_return_slots(block, address, address, 1);
    } else {
        fg_overfill_shelf(block->size_class, address);
    }
    fg_trim_after_free();
}

/* libc frees on a thread's behalf after its destructors have run.  So a thread
 * gets a cache, which needs a destructor, only once it has freed a good deal.
 */
static void free_locked(void *address)
{
    static FG_THREAD_LOCAL unsigned char uncached_frees;
    if (fg_self == NULL && ++uncached_frees == 0 && !fg_thread_is_exiting())
        fg_begin_call();
    fg_lock_heap();
    const char *fault = fg_fault_of(address);
    if (fault == NULL)
        give_back(address);
    fg_unlock_heap();
    if (fault != NULL && !fg_settings.ignore_free)
        fg_refuse("free", address, fault);
}

static void ignore_free(void *address)
{
    if (fg_settings.reclaim == GC_RECLAIM_ALL || fg_fault_of(address) != NULL)
        return;
    fg_note_recovery(address);
    fg_give_up(address);
}

FG_NOINLINE void fg_free_slowly(void *address)
{
    struct shelf *shelf = shelf_for(address, fg_paths.cached_classes);
    if (shelf != NULL && shelf->room > 0) {
        fg_note_recovery(address);
        shelve_slot(shelf, address);
    } else if (address != NULL && !is_collected(address)) {
        int saved = errno;
        if (fg_settings.ignore_free && !fg_settings.leaks)
            ignore_free(address);
        else
            free_locked(address);
        errno = saved;
    }
}

void fg_free(void *block)
{
    free_inline(block);
}

FG_EXPORT void free(void *block)
{
    free_inline(block);
}

ALSO_AS_LIBC(free);
