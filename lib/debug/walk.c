#include "debug/walk.h"

#include "space/index.h"
#include "space/space.h"

void fg_each_object(struct block *from_space,
                    void (*take)(char *object, void *context), void *context)
{
    struct block *lists[] = {from_space, fg_generations.young,
                             fg_generations.old};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        FOR_EACH_BLOCK (block, lists[list]) {
            if (block->role == LARGE && !block->is_guarded &&
                (!is_unswept(block) || has_state(block->object, CYCLE_MARKED)))
                take(block->object, context);
            if (block->role != BUMP || block->is_guarded)
                continue;
            fg_index_block(block);
            FOR_EACH_OBJECT (object, block,
                             is_unswept(block) ? CYCLE_MARKED : START)
                take(object, context);
        }
    }
}
