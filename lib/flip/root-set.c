#include "flip/root-set.h"

#include "flip/hooks.h"
#include "flip/stores.h"
#include "space/guard.h"
#include "space/large-fixed.h"
#include "space/mutator.h"

void fg_prepare_heap(void)
{
    fg_settle_mutators();
    if (fixed_bytes() != 0)
        fg_guard_changed_pages();
}

/* A pointer that was derived from an array lies somewhere about the heap, where
 * little else does.  A thread that has nothing to do with the heap has none.
 * Nor has it a tag: with any top bits, one random word in 256 would pass. */
static bool may_be_derived(const any_word *words, size_t count)
{
    const size_t reach = 512 * GB;
    for (size_t i = 0; i < count; i++)
        if (heap_offset((const void *)words[i]) + reach <
            fg_heap.size + 2 * reach)
            return true;
    return false;
}

static void mark_words(const any_word *words, size_t count, const char *origin,
                       void *context)
{
    const struct root_scan *scan = context;
    gc_visitor *visitor = scan->context;
    (void)origin;
    if (scan->mid_store) {
        fg_allow_for_stores(words, count, visitor);
        if (may_be_derived(words, count))
            tracer_of(visitor)->trace->stays |= INDEXED;
    }
    visitor->ambiguous(visitor, words, count);
}

/* A stack that is searched may hold pointers derived from any array.  A thread
 * that waits in the allocator has none, if its frames are exact. */
const char *fg_mark_ambiguous_roots(struct flip *flip)
{
    const char *(*scan)(struct root_scan *) = fg_scan_ambiguous_roots;
    FOR_EACH_HOOK (hooks, scan_roots)
        scan = hooks->scan_roots;
    flip->roots.take = mark_words;
    flip->roots.context = &flip->tracer->visitor;
    const char *failure = scan(&flip->roots);
    fg_finish_allowing_for_stores();
    if (!flip->roots.frames_are_exact)
        flip->tracer->trace->stays |= INDEXED;
    flip->record.roots = flip->roots.bytes;
    flip->record.stopped = flip->roots.threads;
    if (failure == NULL)
        fg_run_hooks(AFTER_ROOTS, flip);
    return failure;
}
