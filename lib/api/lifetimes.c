/* Finalizers, weak references and hashes. */
#include "api/calls.h"

#include "api/objects.h"
#include "debug/quarantine.h"
#include "heap/types.h"
#include "space/index.h"
#include "weak/weak.h"

#include <errno.h>

/* A run that a thread is filling cannot be walked: there the header must do. */
static bool is_object(const void *address)
{
    if (!has_flag(address, IN_USE) || (uintptr_t)address % WORD != 0)
        return false;
    const struct block *block = block_at(address);
    if (block->role == BUMP && block->is_owned &&
        (const char *)address > block->fresh_end)
        return header_kind(*header_of(address)) != FILLER &&
               fg_is_sound_header(*header_of(address), block_size(block));
    return fg_find_object(address) == address;
}

int fg_gc_set_finalizer(void *object, gc_finalizer_fn finalizer, void *data)
{
    int error = EINVAL;
    touch_if_stale(object);
    fg_lock_heap();
    if (is_object(object))
        error = fg_set_finalizer((struct finalizer){object, finalizer, data})
                    ? 0
                    : ENOMEM;
    fg_unlock_heap();
    return fg_status(error);
}

static bool is_finalizing(void)
{
    for (size_t i = 0; i < fg_self->held_count; i++)
        if (fg_self->held[i].is_finalizer)
            return true;
    return false;
}

static bool run_next_finalizer(void)
{
    struct finalizer next = {NULL, NULL, NULL};
    size_t depth = 0;
    fg_lock_heap();
    if (fg_next_due_finalizer() != NULL) {
        next = *fg_next_due_finalizer();
        fg_drop_due_finalizer();
        depth =
            fg_hold((struct held_call){&next, true, {next.object, next.data}});
    }
    fg_unlock_heap();
    if (next.function == NULL)
        return false;
    next.function(next.object, next.data);
    fg_let_go(depth);
    return true;
}

/* A finalizer that collects leaves the rest to the loop that called it, or a
 * million of them would nest. */
size_t fg_gc_run_finalizers(void)
{
    size_t count = 0;
    if (fg_next_due_finalizer() == NULL || fg_begin_call() == NULL)
        return 0;
    fg_forget_ended_calls((char *)__builtin_frame_address(0));
    if (!is_finalizing())
        while (run_next_finalizer())
            count++;
    fg_end_call();
    return count;
}

gc_weak *fg_gc_ephemeron_new(void *key, void *value)
{
    gc_weak *weak = fg_new_object(
        &(struct request){.size = sizeof *weak,
                          .align = WORD,
                          .header = make_header(MAPPED, WEAK_TYPE),
                          .arguments = {key, value}});
    if (weak == NULL)
        return NULL;
    fg_lock_heap();
    *weak = (gc_weak){key, key != NULL ? value : NULL};
    bool added = fg_add_weak(weak);
    fg_unlock_heap();
    if (!added)
        errno = ENOMEM;
    return added ? weak : NULL;
}

void *fg_gc_weak_get(const gc_weak *weak)
{
    return weak != NULL ? fg_read_reference(weak) : NULL;
}

/* Young objects take turns at the same addresses, so a salt tells them apart.
 */
static uint64_t salted(any_word *header)
{
    static FG_THREAD_LOCAL uint32_t turn;
    uint64_t old = __atomic_load_n(header, __ATOMIC_RELAXED);
    while ((old & SALT_MASK) == 0) {
        uint64_t salt = turn++ % (SALT_MASK >> SALT_SHIFT) + 1;
        if (__atomic_compare_exchange_n(header, &old, old | salt << SALT_SHIFT,
                                        false, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
            return old | salt << SALT_SHIFT;
    }
    return old;
}

size_t fg_gc_hash(const void *object)
{
    if (!has_flag(object, IN_USE) || (uintptr_t)object % WORD != 0 ||
        block_at(object)->role != BUMP)
        return scramble((uintptr_t)object);
    uint64_t header = salted(header_of(object));
    if ((header & HASH_STORED) != 0)
        return *(const any_word *)((const char *)object +
                                   header_payload(header));
    return first_hash(object, header);
}
