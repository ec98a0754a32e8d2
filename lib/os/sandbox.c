#include "os/sandbox.h"

static bool is_sandboxed;

bool fg_is_sandboxed(void)
{
    return __atomic_load_n(&is_sandboxed, __ATOMIC_RELAXED);
}

void fg_note_sandbox(void)
{
    __atomic_store_n(&is_sandboxed, true, __ATOMIC_RELAXED);
}
