#include "world/helpers.h"

#include "os/cpu.h"
#include "os/lock.h"
#include "os/memory.h"
#include "world/world.h"

#include <sched.h>

#define STACK_SIZE (128 * KB)

/* `seats` counts both kinds, so that one step turns a vacant seat into a taken
 * one, and none is taken after the offer is withdrawn. */
enum { TAKEN = 1, VACANT = 1 << 16 };

static uint32_t seats;
static void (*errand)(unsigned seat);
static struct region stacks;

static size_t other_processors(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0
               ? excess((size_t)CPU_COUNT(&allowed), 1)
               : 0;
}

void fg_call_helpers(unsigned count, void (*function)(unsigned seat))
{
    count = (unsigned)min_size(count, other_processors());
    if (count == 0 || !fg_grow_region(&stacks, count * STACK_SIZE))
        return;
    errand = function;
    __atomic_store_n(&seats, count * VACANT, __ATOMIC_RELEASE);
    fg_nudge_stopped(count);
}

void fg_dismiss_helpers(void)
{
    uint32_t taken = __atomic_and_fetch(&seats, VACANT - 1, __ATOMIC_ACQUIRE);
    for (; taken != 0; taken = __atomic_load_n(&seats, __ATOMIC_ACQUIRE))
        fg_await_change(&seats, taken, FOREVER);
}

static void run_errand(void *seat, char *left_at)
{
    (void)left_at;
    errand(*(const unsigned *)seat);
}

void fg_help_if_called(void)
{
    uint32_t seen = __atomic_load_n(&seats, __ATOMIC_RELAXED);
    do {
        if (seen < VACANT)
            return;
    } while (!__atomic_compare_exchange_n(&seats, &seen, seen - VACANT + TAKEN,
                                          false, __ATOMIC_ACQUIRE,
                                          __ATOMIC_RELAXED));
    unsigned seat = seen / VACANT;
    fg_call_on_stack(&seat, run_errand, stacks.start + seat * STACK_SIZE);
    if (__atomic_sub_fetch(&seats, TAKEN, __ATOMIC_RELEASE) == 0)
        fg_wake(&seats, 1);
}
