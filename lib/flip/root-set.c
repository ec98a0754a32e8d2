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

static void mark_words(const any_word *words, size_t count, const char *origin,
                       void *context)
{
    const struct root_scan *scan = context;
    gc_visitor *visitor = scan->context;
    (void)origin;
    if (scan->mid_store)
        fg_allow_for_stores(words, count, visitor);
    visitor->ambiguous(visitor, words, count);
}

const char *fg_mark_ambiguous_roots(struct flip *flip)
{
    const char *(*scan)(struct root_scan *) = fg_scan_ambiguous_roots;
    FOR_EACH_HOOK (hooks, scan_roots)
        scan = hooks->scan_roots;
    flip->roots.take = mark_words;
    flip->roots.context = &flip->tracer->visitor;
    const char *failure = scan(&flip->roots);
    flip->record.roots = flip->roots.bytes;
    flip->record.stopped = flip->roots.threads;
    if (failure == NULL)
        fg_run_hooks(AFTER_ROOTS, flip);
    return failure;
}
