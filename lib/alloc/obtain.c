#include "alloc/obtain.h"

#include "cycle/cycle.h"
#include "flip/flip.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "os/backtrace.h"
#include "policy/limit.h"
#include "space/space.h"

#include <errno.h>

/* Each compaction near the limit makes the room for a larger one. */
enum { COMPACTIONS = 8 };

gc_exhausted_fn fg_exhausted_handler;

static bool flip_for(struct request *request, enum flip_kind kind)
{
    return fg_flip(kind, request->arguments);
}

static void *attempt_as_last_resort(struct request *request)
{
    FOR_EACH_HOOK (hooks, on_last_resort)
        hooks->on_last_resort();
    fg_empty_cache(&fg_self->cache);
    return request->attempt(request, true);
}

static void *compact_and_attempt(struct request *request)
{
    size_t before = SIZE_MAX;
    for (int i = 0; i < COMPACTIONS && fg_footprint.used < before; i++) {
        before = fg_footprint.used;
        if (request->size > excess(fg_footprint.limit, fg_totals.live) ||
            !flip_for(request, COMPACTING))
            break;
        void *result = attempt_as_last_resort(request);
        if (result != NULL)
            return result;
    }
    return NULL;
}

static bool is_stressed(void)
{
    if (fg_settings.stress == 0 || ++fg_self->since_stress < fg_settings.stress)
        return false;
    fg_self->since_stress = 0;
    return true;
}

/* True after a full flip.  While a cycle does the work of one, only minor flips
 * are left to make. */
static bool flip_if_due(struct request *request)
{
    bool stressed = is_stressed();
    bool is_due = stressed || fg_flip_is_due(request->size);
    size_t allocated = fg_self->allocated - fg_self->paid_for;
    fg_self->paid_for = fg_self->allocated;
    if (fg_cycle_is_on()) {
        if (is_due && !stressed && fg_heap.has_barrier &&
            !fg_cycle_is_marking())
            flip_for(request, MINOR);
        if (fg_advance_cycle(allocated,
                             stressed || (is_due && fg_heap.has_barrier),
                             request->arguments))
            return false;
        return flip_for(request, MAJOR);
    }
    fg_trim_a_little();
    if (!is_due)
        return false;
    enum flip_kind kind = fg_kind_of_next_flip();
    if (kind == MAJOR && fg_runway() != 0 &&
        fg_begin_cycle(fg_runway(), request->arguments))
        return false;
    return flip_for(request, kind) && kind != MINOR;
}

static void *flip_and_attempt(struct request *request)
{
    bool is_full = flip_if_due(request);
    void *result = request->attempt(request, false);
    if (result != NULL || (result = attempt_as_last_resort(request)) != NULL)
        return result;

    /* The limit has come before the budget's end. */
    size_t spent = fg_generations.spent;
    if (spent > fg_footprint.used / 16 && fg_kind_of_next_flip() == MINOR &&
        flip_for(request, MINOR) &&
        (result = attempt_as_last_resort(request)) != NULL)
        return result;
    if (!is_full && !flip_for(request, MAJOR))
        return NULL;
    if (fg_is_thrashing(spent))
        return NULL;
    result = attempt_as_last_resort(request);
    return result != NULL ? result : compact_and_attempt(request);
}

static bool handler_asks_for_retry(struct request *request)
{
    gc_exhausted_fn handler =
        __atomic_load_n(&fg_exhausted_handler, __ATOMIC_ACQUIRE);
    if (handler == NULL)
        return false;
    size_t depth = fg_hold((struct held_call){
        request, false, {request->arguments[0], request->arguments[1]}});
    bool retry = handler(request->size) != 0;
    fg_let_go(depth);
    return retry;
}

void *fg_obtain(struct request *request)
{
    int saved = errno;
    fg_forget_ended_calls(request);
    if (fg_settings.verify)
        fg_prepare_backtraces();
    do {
        fg_self->is_allocating = true;
        fg_lock_heap();
        fg_self->is_allocating = false;
        void *result = flip_and_attempt(request);
        fg_unlock_heap();
        if (result != NULL) {
            errno = saved;
            return result;
        }
    } while (handler_asks_for_retry(request));
    errno = ENOMEM;
    return NULL;
}
