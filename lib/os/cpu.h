/* All that differs between x86-64 and aarch64, with cpu.S. */
#ifndef FG_OS_CPU_H
#define FG_OS_CPU_H

#include "base/base.h"

#include <errno.h>
#include <ucontext.h>

/* Pushes the registers that calls preserve, and calls `function` on another
 * stack.  The caller's words and registers then all lie above `left_at`. */
void fg_call_on_stack(void *argument,
                      void (*function)(void *argument, char *left_at),
                      char *stack_top);

/* Where a handler returns to, if the kernel has no such code of its own. */
void fg_return_from_signal(void);

/* The answer to a client request, or 0 if Valgrind is not there. */
uintptr_t fg_ask_valgrind(const uintptr_t request[6]);

#if defined __x86_64__

FG_INLINE void cpu_relax(void)
{
    __builtin_ia32_pause();
}

FG_INLINE char *context_pc(const ucontext_t *context)
{
    return (char *)context->uc_mcontext.gregs[REG_RIP];
}

/* Whether the signal came just as a system call returned, which leaves the
 * return address in rcx.  Emulators may not, but EINTR shows there too. */
FG_INLINE bool context_ends_system_call(const ucontext_t *context)
{
    const greg_t *registers = context->uc_mcontext.gregs;
    return registers[REG_RCX] == registers[REG_RIP] ||
           registers[REG_RAX] == -EINTR;
}

/* Where the function of a context fresh from makecontext would return to. */
FG_INLINE uintptr_t context_return_address(const ucontext_t *context)
{
    return *(const any_word *)context->uc_mcontext.gregs[REG_RSP];
}

#elif defined __aarch64__

FG_INLINE void cpu_relax(void)
{
    __asm__ volatile("yield");
}

FG_INLINE char *context_pc(const ucontext_t *context)
{
    return (char *)context->uc_mcontext.pc;
}

FG_INLINE bool context_ends_system_call(const ucontext_t *context)
{
    const uint32_t svc = 0xd4000001;
    const uint32_t *pc = (const uint32_t *)context_pc(context);
    return (int64_t)context->uc_mcontext.regs[0] == -EINTR ||
           ((uintptr_t)pc % (4 * KB) != 0 && pc[-1] == svc);
}

FG_INLINE uintptr_t context_return_address(const ucontext_t *context)
{
    return context->uc_mcontext.regs[30];
}

#endif
#endif
