/* Calls that have returned leave pointers on the stack, and those hide leaks.
 */
#include "malloc/leaks.h"

#include "os/sandbox.h"

#include <alloca.h>
#include <pthread.h>
#include <string.h>

/* glibc keeps the stack of a thread that has ended, and discards all but about
 * this much of it. */
#define KEPT_OF_STACK (24 * KB)

#define SPARE_STACK (4 * KB)

static pthread_key_t at_thread_exit;

/* A saved frame pointer fills the word that would be padding. */
FG_NOINLINE void fg_clear_dead_stack(void)
{
    char dead[SPARE_STACK];
    __asm__ volatile("" : : "r"(__builtin_frame_address(0)));
    explicit_bzero(dead, sizeof dead);
}

static FG_NOINLINE void clear_below(size_t size)
{
    explicit_bzero(alloca(size), size);
}

static void clear_own_stack(void *unused)
{
    pthread_attr_t attributes;
    void *lowest = NULL;
    size_t size = 0;
    (void)unused;
    if (fg_is_sandboxed() ||
        pthread_getattr_np(pthread_self(), &attributes) != 0)
        return;
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
    size_t room = (uintptr_t)&attributes - (uintptr_t)lowest;
    if (room < size && room > SPARE_STACK)
        clear_below(min_size(room - SPARE_STACK, KEPT_OF_STACK));
}

bool fg_prepare_clearing_stacks(void)
{
    return pthread_key_create(&at_thread_exit, clear_own_stack) == 0;
}

void fg_clear_stack_at_thread_exit(void)
{
    static FG_THREAD_LOCAL bool is_arranged;
    if (!is_arranged) {
        is_arranged = true;
        pthread_setspecific(at_thread_exit, &at_thread_exit);
    }
}
