#include "flip/hooks.h"

struct hooks *fg_hooks;

void fg_add_hooks(struct hooks *hooks)
{
    struct hooks **link = &fg_hooks;
    while (*link != NULL && *link != hooks)
        link = &(*link)->next;
    *link = hooks;
}

void fg_run_hooks(enum flip_point point, struct flip *flip)
{
    FOR_EACH_HOOK (hooks, at[point])
        hooks->at[point](flip);
}
