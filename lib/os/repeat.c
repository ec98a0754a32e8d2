#include "os/repeat.h"

#include "os/memory.h"

#ifdef __x86_64__

enum { REP = 0xf3, MOVSB = 0xa4, STOSB = 0xaa, DIRECTION_FLAG = 0x400 };

/* The kernel takes the registers back from the context. */
void fg_finish_word(const ucontext_t *context)
{
    greg_t *saved = (greg_t *)context->uc_mcontext.gregs;
    const uint8_t *code = (const uint8_t *)saved[REG_RIP];
    if (saved[REG_RDI] % WORD == 0 || (saved[REG_EFL] & DIRECTION_FLAG) != 0 ||
        (!range_holds(fg_arena(), (char *)saved[REG_RDI]) &&
         !range_holds(fg_arena(), (char *)saved[REG_RSI])) ||
        code[0] != REP)
        return;
    bool copies =
        code[1] == MOVSB && (saved[REG_RDI] ^ saved[REG_RSI]) % WORD == 0;
    if (!copies && code[1] != STOSB)
        return;
    for (; saved[REG_RCX] != 0 && saved[REG_RDI] % WORD != 0; saved[REG_RCX]--)
        *(volatile uint8_t *)saved[REG_RDI]++ =
            copies ? *(uint8_t *)saved[REG_RSI]++ : (uint8_t)saved[REG_RAX];
}

#else

void fg_finish_word(const ucontext_t *context)
{
    (void)context;
}

#endif
