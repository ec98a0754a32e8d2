#include "weak/references.h"

#include "os/lock.h"
#include "space/overhead.h"
#include "trace/keep.h"

/* Between two looks at the clock. */
enum { BATCH = 1024 };

/* A reference is no older than its key.  So a minor flip looks only at those
 * made since the last flip, which are at the end. */
static struct {
    VECTOR(gc_weak *) all;
    size_t old;   /* so many were made before the last flip */
    size_t first; /* of those that the current flip looks at */

    /* A cycle has yet to clear [next, end), and has kept those before `kept`.
     */
    size_t kept, next, end;
    bool is_clearing;

    size_t overhead;
} references;

static void update_overhead(void)
{
    fg_set_overhead(&references.overhead, overhead_of(&references.all.region));
}

bool fg_add_reference(gc_weak *weak)
{
    bool added = fg_overhead_may_grow() && APPEND(references.all, weak);
    update_overhead();
    return added;
}

/* Also in a gc_weak that is dead itself, since a finalizer may yet see it. */
void fg_clear_references(const struct trace *trace, bool young_only)
{
    ASSERT(young_only || !references.is_clearing);
    for (size_t i = young_only ? references.old : 0; i < references.all.length;
         i++) {
        gc_weak *weak = references.all.items[i];
        gc_weak *moved = (gc_weak *)fg_survivor(trace, (char *)weak);
        if (moved != NULL)
            weak = moved;
        if (fg_survivor(trace, weak->key) == NULL)
            weak->key = NULL;
    }
}

static void set_length(size_t length)
{
    references.all.length = length;
    TRIM(references.all, length + 1);
    update_overhead();
}

void fg_prune_references(const struct trace *trace, bool young_only)
{
    size_t kept = references.first = young_only ? references.old : 0;
    for (size_t i = kept; i < references.all.length; i++) {
        gc_weak *weak =
            (gc_weak *)fg_survivor(trace, (char *)references.all.items[i]);
        if (weak != NULL && weak->key != NULL) {
            weak->key = fg_survivor(trace, weak->key);
            references.all.items[kept++] = weak;
        }
    }
    set_length(references.old = kept);
}

void fg_forward_references(struct tracer *tracer)
{
    gc_visitor *visitor = &tracer->visitor;
    for (size_t i = references.first; i < references.all.length; i++) {
        visitor->exact(visitor, (any_pointer *)&references.all.items[i], 1);
        visitor->exact(visitor, &references.all.items[i]->key, 1);
    }
}

void fg_clear_references_later(void)
{
    references.kept = references.next = 0;
    references.end = references.old = references.all.length;
    __atomic_store_n(&references.is_clearing, references.end != 0,
                     __ATOMIC_SEQ_CST);
}

/* A dead object's place may have been taken since, but not by a marked one.  A
 * key that no exact slot would keep is never cleared. */
static bool was_reached(const char *key)
{
    if (heap_offset(key) >= fg_heap.size)
        return true;
    if (!has_flag(key, IN_USE))
        return false;
    if (!has_flag(key, HEADERLESS) && (uintptr_t)key % WORD != 0)
        return true;
    if (block_at(key)->role == BUMP)
        return (*state_at(key) & (CYCLE_MARKED | ODD)) ==
               (CYCLE_MARKED | (start_bits(key) & ODD));
    const char *object = fg_find_object(key);
    return object != NULL && has_state(object, CYCLE_MARKED);
}

static void clear_one(gc_weak *weak)
{
    if (!was_reached((char *)weak))
        return;
    if (!was_reached(weak->key))
        __atomic_store_n(&weak->key, NULL, __ATOMIC_RELAXED);
    if (weak->key != NULL)
        references.all.items[references.kept++] = weak;
}

/* The newer ones close the gap that this leaves. */
bool fg_clear_some_references(uint64_t deadline)
{
    if (!references.is_clearing)
        return true;
    while (references.next < references.end) {
        clear_one(references.all.items[references.next++]);
        if (references.next % BATCH == 0 && fg_now() > deadline)
            return false;
    }
    size_t gap = references.end - references.kept;
    for (size_t i = references.end; i < references.all.length; i++)
        references.all.items[i - gap] = references.all.items[i];
    references.old -= gap;
    set_length(references.all.length - gap);
    __atomic_store_n(&references.is_clearing, false, __ATOMIC_RELEASE);
    return true;
}

/* If the marking ends after the first read, that has put the key in a register,
 * which keeps it.  If it ended before, the key is cleared by the time that
 * `is_clearing` is.  A gc_weak with no mark was made since, of a live key. */
void *fg_read_reference(const gc_weak *weak)
{
    char *seen = __atomic_load_n(&weak->key, __ATOMIC_ACQUIRE);
    char *key = NULL;
    if (LIKELY(!__atomic_load_n(&references.is_clearing, __ATOMIC_ACQUIRE))) {
        key = __atomic_load_n(&weak->key, __ATOMIC_RELAXED);
        __asm__ volatile("" : : "r"(seen), "r"(key));
        return key;
    }
    fg_lock_heap();
    if (!references.is_clearing || !has_state(weak, CYCLE_MARKED) ||
        was_reached(weak->key))
        key = weak->key;
    fg_unlock_heap();
    return key;
}
