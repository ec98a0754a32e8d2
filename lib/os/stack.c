#include "os/stack.h"

#include "os/cpu.h"
#include "os/memory.h"
#include "os/sanitizer.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

extern void *__libc_stack_end __attribute__((visibility("default")));

/* Trace functions run on it too.  Only what is used takes memory. */
#define OWN_STACK_SIZE (512 * KB)

/* glibc's thread descriptor is larger than this on both machines. */
enum { DESCRIPTOR_WORDS = 224 };

/* SS_AUTODISARM, which libc's headers lack. */
#define AUTODISARM (1U << 31)

static struct region own_stack;
static FG_THREAD_LOCAL bool is_aside;

static struct range range_of(const stack_t *stack)
{
    char *start = (stack->ss_flags & SS_DISABLE) == 0 ? stack->ss_sp : NULL;
    return (struct range){start, start != NULL ? start + stack->ss_size : NULL};
}

/* If the kernel does not say, the thread may be on its signal stack. */
struct standstill fg_stand_still(char *left_at)
{
    stack_t stack;
    struct range anywhere = {NULL, (char *)UINTPTR_MAX};
    return (struct standstill){.left_at = left_at,
                               .descriptor = (char *)pthread_self(),
                               .signal_stack =
                                   syscall(SYS_sigaltstack, NULL, &stack) == 0
                                       ? range_of(&stack)
                                       : anywhere};
}

/* The context is the lowest part of the kernel's frame that holds registers.
 * The frame tops the signal stack, or lies just below what was interrupted. */
void fg_stand_interrupted(struct standstill *thread, const ucontext_t *context)
{
    char *lowest_live = context_sp(context) - RED_ZONE;
    struct range signal_stack = range_of(&context->uc_stack);
    bool has_switched = range_holds(signal_stack, context) &&
                        !range_holds(signal_stack, lowest_live);
    thread->registers = (struct range){
        (char *)context, has_switched ? signal_stack.end : lowest_live};
    thread->left_at = lowest_live;
    thread->descriptor = (char *)pthread_self();
    thread->signal_stack = signal_stack;
}

/* pthread_getattr_np locks and allocates.  But glibc puts a descriptor at the
 * top of its thread's stack, and in it that stack's start and size, side by
 * side.  No other pair of words there ends just above the descriptor. */
static bool find_thread_stack(char *descriptor, struct range *stack)
{
    const any_word *words = (const any_word *)descriptor;
    for (size_t i = DESCRIPTOR_WORDS - 1; i > 0; i--) {
        uintptr_t start = words[i - 1];
        uintptr_t end = start + words[i];
        if (start >= 64 * KB && start < (uintptr_t)descriptor &&
            words[i] >= 16 * KB && words[i] < start &&
            end - (uintptr_t)descriptor < 64 * KB) {
            *stack = (struct range){(char *)start, descriptor};
            return true;
        }
    }
    return false;
}

/* The kernel maps nothing else within 128 MB of the stack.  Emulators keep to
 * the stack's limit. */
static bool is_on_main_stack(const char *address)
{
    struct rlimit limit = {0, 0};
    getrlimit(RLIMIT_STACK, &limit);
    return (uintptr_t)__libc_stack_end - (uintptr_t)address <
           min_size(limit.rlim_cur, 120 * MB);
}

static void never_called(void)
{
}

/* The complement of the address that ends every stack of makecontext's. */
static uintptr_t coroutine_mark(void)
{
    static uintptr_t mark;
    if (mark == 0) {
        any_word stack[64];
        ucontext_t context = {.uc_stack = {stack, 0, sizeof stack}};
        makecontext(&context, never_called, 0);
        mark = ~context_return_address(&context);
    }
    return mark;
}

static bool holds_address(struct range stack, uintptr_t first, size_t count)
{
    const any_word *word = (const any_word *)align_up(stack.start, WORD);
    for (; word < (const any_word *)stack.end; word++)
        if (((*word - first) & RETURN_ADDRESS_MASK) < count)
            return true;
    return false;
}

/* A coroutine's stack may be a local array, with live frames below it. */
static bool holds_coroutine(struct range live)
{
    return holds_address(live, ~coroutine_mark(), 1);
}

/* So may a signal stack.  The kernel forgets one with SS_AUTODISARM while it is
 * in use, but has saved its description in the handler's frame. */
static bool is_disarmed_signal_stack(struct range live)
{
    const any_word *word = (const any_word *)align_up(live.start, WORD);
    for (; word + 2 < (const any_word *)live.end; word++)
        if (((uint32_t)word[1] & ~(uint32_t)SS_ONSTACK) == AUTODISARM &&
            (uintptr_t)live.start - word[0] < word[2])
            return true;
    return false;
}

/* By a return address into it.  qsort calls it, and it is well under 2 KB. */
bool fg_may_be_sorting(struct range live)
{
    return holds_address(live, (uintptr_t)qsort_r, 2 * KB);
}

bool fg_split_stack(const struct standstill *thread, struct range *dead,
                    struct range *live)
{
    struct range stack;
    if (range_holds(thread->signal_stack, thread->left_at))
        return false;
    if (is_on_main_stack(thread->left_at))
        stack = (struct range){NULL, __libc_stack_end};
    else if (!find_thread_stack(thread->descriptor, &stack) ||
             !range_holds(stack, thread->left_at))
        return false;
    *dead = (struct range){stack.start, thread->left_at};
    *live = (struct range){thread->left_at, stack.end};
    return !holds_coroutine(*live) && !is_disarmed_signal_stack(*live);
}

void *fg_thread_local(const struct standstill *thread, const void *variable)
{
    uintptr_t offset = (uintptr_t)variable - (uintptr_t)pthread_self();
    return (void *)((uintptr_t)thread->descriptor + offset);
}

bool fg_map_own_stack(void)
{
    if (!fg_grow_region(&own_stack, OWN_STACK_SIZE))
        return false;
    fg_announce_stack(
        (struct range){own_stack.start, own_stack.start + OWN_STACK_SIZE});
    return true;
}

/* The mask is set by system call, since libc keeps two signals out of it.  A
 * fault stays deliverable, so that a crash in a trace function shows. */
void fg_run_aside(void (*function)(void *argument, char *left_at),
                  void *argument)
{
    uint64_t saved_errno = (uint64_t)errno;
    uint64_t blocked = ~(1UL << (SIGSEGV - 1) | 1UL << (SIGBUS - 1) |
                         1UL << (SIGSYS - 1) | 1UL << (SIGTRAP - 1));
    uint64_t before = 0;
    long failed = syscall(SYS_rt_sigprocmask, SIG_BLOCK, &blocked, &before,
                          sizeof before);
    fg_mute_sanitizers(true);
    is_aside = true;
    fg_call_on_stack(argument, function, own_stack.start + OWN_STACK_SIZE);
    is_aside = false;
    fg_mute_sanitizers(false);
    if (!failed)
        syscall(SYS_rt_sigprocmask, SIG_SETMASK, &before, NULL, sizeof before);
    errno = (int)saved_errno;
}

bool fg_is_running_aside(void)
{
    return is_aside;
}
