/* GC_ROOT frames that longjmp leaves behind. */
#include "scenes.h"

#include <setjmp.h>

static jmp_buf escape;

static OWN_FRAME void jump_out(int depth)
{
    node *local = make_list(1);
    GC_ROOT(local);
    if (depth > 0)
        jump_out(depth - 1);
    if (depth == 0)
        longjmp(escape, 1);
}

void leave_frame(void)
{
    if (setjmp(escape) == 0)
        jump_out(0);
    gc_collect();
}

/* These lie below any stack that the flip uses, and so are still intact. */
void leave_deep_frames(void)
{
    if (setjmp(escape) == 0)
        jump_out(1000);
    gc_collect();
}

/* The next push lands on the dead frame, which then links to itself. */
void leave_frame_twice(void)
{
    if (setjmp(escape) == 0)
        jump_out(0);
    if (setjmp(escape) == 0)
        jump_out(0);
    gc_collect();
}

void leave_frame_and_allocate(void)
{
    if (setjmp(escape) == 0)
        jump_out(3);
    make_tree(6, 1);
    hasten_flip();
}
