/* Errors, thrown by longjmp. */
#include "lisp.h"

#include <sys/resource.h>

value thrown;
uintptr_t stack_limit;

static catcher *innermost;
/* Made in advance: there will be no room when it is needed. */
static value out_of_memory;

void push_catcher(catcher *here)
{
    here->outer = innermost;
    here->roots = gc_frame_top();
    innermost = here;
}

/* longjmp has skipped the ends of the blocks in between, so their roots are
 * still on the shadow stack. */
void pop_catcher(const catcher *here)
{
    gc_frame_unwind(here->roots);
    innermost = here->outer;
}

void throw_value(value what)
{
    thrown = what;
    longjmp(innermost->jump, 1);
}

/* Not cons(copy_string(...), cons(...)): whichever argument came first would
 * be unrooted while the other was made. */
static value new_error(const char *message, value culprit)
{
    value details = cons(culprit, NIL);
    GC_ROOT(details);
    value text = (value)copy_string(message);
    return cons(text, details);
}

void fail(const char *message, value culprit)
{
    throw_value(new_error(message, culprit));
}

static int throw_out_of_memory(size_t size)
{
    (void)size;
    throw_value(out_of_memory);
}

/* Half of the stack is left to the environment, libc and the collector. */
static size_t stack_allowance(void)
{
    size_t size = (size_t)64 << 20;
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < size)
        size = limit.rlim_cur;
    return size / 2;
}

void init_errors(void)
{
    stack_limit = (uintptr_t)__builtin_frame_address(0) - stack_allowance();
    gc_add_root(&thrown);
    gc_add_root(&out_of_memory);
    out_of_memory = new_error("out of memory", NIL);
    gc_on_exhausted(throw_out_of_memory);
}
