/* All that differs between x86-64 and aarch64, with cpu.S and cpu-asm.h. */
#ifndef FG_OS_CPU_H
#define FG_OS_CPU_H

#include "base/base.h"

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

/* A system call that gives its result, or minus an error number.  It touches no
 * thread-local variable, and takes no stack. */
long fg_system_call(long first, long second, long third, long fourth,
                    long fifth, long sixth, long number);

/* glibc's reserved name for clone.  No standard keeps programs from using the
 * plain one for a function of their own, and Graphviz does. */
int __clone(int (*function)(void *), void *stack, int flags, void *argument,
            ...);

#if defined __x86_64__

enum { DWARF_FRAME_POINTER = 6, DWARF_STACK_POINTER = 7 };

/* A function may keep its variables so far below the stack pointer. */
enum { RED_ZONE = 128 };

/* Whether a handler gets a context even without SA_SIGINFO. */
enum { CONTEXT_IS_ALWAYS_PASSED = true };

/* The bits of a saved return address that are sure to be the address's. */
#define RETURN_ADDRESS_MASK UINTPTR_MAX

FG_INLINE void cpu_relax(void)
{
    __builtin_ia32_pause();
}

FG_INLINE char *context_pc(const ucontext_t *context)
{
    return (char *)context->uc_mcontext.gregs[REG_RIP];
}

FG_INLINE char *context_sp(const ucontext_t *context)
{
    return (char *)context->uc_mcontext.gregs[REG_RSP];
}

/* The number of the system call that the kernel has wound back in order to
 * restart it, or -1.  The instruction has left its return address in rcx. */
FG_INLINE long context_restarted_call(const ucontext_t *context)
{
    const greg_t *registers = context->uc_mcontext.gregs;
    return registers[REG_RCX] == registers[REG_RIP] + 2 ? registers[REG_RAX]
                                                        : -1;
}

FG_INLINE long context_second_argument(const ucontext_t *context)
{
    return context->uc_mcontext.gregs[REG_RSI];
}

/* Has that call fail instead. */
FG_INLINE void context_fail_call(ucontext_t *context, int error)
{
    context->uc_mcontext.gregs[REG_RAX] = -error;
    context->uc_mcontext.gregs[REG_RIP] += 2;
}

/* Where the function of a context fresh from makecontext would return to. */
FG_INLINE uintptr_t context_return_address(const ucontext_t *context)
{
    return *(const any_word *)context->uc_mcontext.gregs[REG_RSP];
}

#elif defined __aarch64__

enum { DWARF_FRAME_POINTER = 29, DWARF_STACK_POINTER = 31 };
enum { RED_ZONE = 0 };
enum { CONTEXT_IS_ALWAYS_PASSED = false };

/* Pointer authentication puts a signature in the rest. */
#define RETURN_ADDRESS_MASK ((UINT64_C(1) << 39) - 1)

FG_INLINE void cpu_relax(void)
{
    __asm__ volatile("yield");
}

FG_INLINE char *context_pc(const ucontext_t *context)
{
    return (char *)context->uc_mcontext.pc;
}

FG_INLINE char *context_sp(const ucontext_t *context)
{
    return (char *)context->uc_mcontext.sp;
}

/* A call that is only about to be made looks the same. */
FG_INLINE long context_restarted_call(const ucontext_t *context)
{
    const uint32_t svc = 0xd4000001;
    return *(const uint32_t *)context_pc(context) == svc
               ? (long)context->uc_mcontext.regs[8]
               : -1;
}

FG_INLINE long context_second_argument(const ucontext_t *context)
{
    return (long)context->uc_mcontext.regs[1];
}

FG_INLINE void context_fail_call(ucontext_t *context, int error)
{
    context->uc_mcontext.regs[0] = (uint64_t)-error;
    context->uc_mcontext.pc += 4;
}

FG_INLINE uintptr_t context_return_address(const ucontext_t *context)
{
    return context->uc_mcontext.regs[30];
}

#endif
#endif
