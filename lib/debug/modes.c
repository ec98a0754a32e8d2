#include "debug/modes.h"

#include "debug/dead.h"
#include "debug/log.h"
#include "debug/overrun.h"
#include "debug/quarantine.h"
#include "debug/trap.h"
#include "debug/verify.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "os/sanitizer.h"
#include "space/index.h"
#include "space/tags.h"

static bool keeps_dead_objects(void)
{
    return fg_settings.verify || fg_sanitized;
}

static void before_stop(struct flip *flip)
{
    (void)flip;
    if (fg_settings.verify)
        fg_arm_trap();
}

/* The dead are known by their START, and cannot be walked once some have moved.
 */
static void after_roots(struct flip *flip)
{
    if (fg_settings.verify)
        fg_verify_heap(flip, true);
    if (keeps_dead_objects())
        FOR_EACH_BLOCK (block, flip->from_space)
            if (block->role == BUMP)
                fg_index_block(block);
}

static void before_sweep(struct flip *flip)
{
    (void)flip;
    fg_trim_quarantine();
}

static bool on_sweep(struct block *block, const struct sweep *sweep)
{
    if (!keeps_dead_objects() || has_flag(block->start, HEADERLESS))
        return false;
    if (block->role == BUMP)
        fg_index_block(block);
    if (fg_settings.verify)
        fg_record_dead(block, sweep->alive);
    if (!block->is_owned &&
        first_with(starts_of(block), sweep->alive) == NULL) {
        fg_quarantine_block(block, fg_settings.verify);
        return true;
    }
    if (block->role == BUMP)
        fg_poison_dead(block, sweep->alive, fg_settings.verify);
    return false;
}

static void after_sweep(struct flip *flip)
{
    if (fg_settings.verify)
        fg_verify_heap(flip, false);
}

static void after_resume(struct flip *flip)
{
    fg_log_flip(&flip->record);
    if (flip->record.failure == NULL)
        fg_weigh_tags(flip->trace.tagged, flip->record.survived);
}

static void on_large_object(char *object)
{
    if (fg_settings.verify)
        fg_fence_object(object, NULL);
}

void fg_attach_debugging(void)
{
    static struct hooks hooks = {.at = {[BEFORE_STOP] = before_stop,
                                        [AFTER_ROOTS] = after_roots,
                                        [BEFORE_SWEEP] = before_sweep,
                                        [AFTER_SWEEP] = after_sweep,
                                        [AFTER_RESUME] = after_resume},
                                 .on_sweep = on_sweep,
                                 .after_slice = fg_log_flip,
                                 .on_large_object = on_large_object,
                                 .on_last_resort = fg_drain_quarantine};
    fg_add_hooks(&hooks);
}
