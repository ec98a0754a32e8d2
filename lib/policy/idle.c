#include "policy/idle.h"

#include "heap/block.h"
#include "os/lock.h"
#include "space/mutator.h"

#define WORTH_A_LOOK (32 * MB)
#define BETWEEN_CHECKS SECOND

/* A program is quiet if it allocates under this share of its heap in a check's
 * time. */
enum { QUIET_SHARE = 64 };

/* A look is followed by a rest of so many times its cost, which doubles with
 * each look in a row. */
enum { FIRST_REST = 25, MOST_DOUBLINGS = 5 };

static struct {
    uint64_t next_check;
    uint64_t allocated; /* at the last one */
    uint64_t rest_ends;
    size_t least_heap;
    unsigned looks_in_a_row;
    bool is_due;
} idle = {.next_check = FOREVER};

bool fg_look_may_be_due(void)
{
    uint64_t time = __atomic_load_n(&idle.next_check, __ATOMIC_RELAXED);
    return time != FOREVER && fg_now() > time;
}

static void set_next_check(uint64_t time)
{
    idle.allocated = fg_allocated_bytes();
    __atomic_store_n(&idle.next_check, time, __ATOMIC_RELAXED);
}

bool fg_heap_is_due_a_look(void)
{
    if (idle.is_due || !fg_look_may_be_due())
        return idle.is_due;
    uint64_t now = fg_now();
    size_t held = fg_footprint.used + fg_footprint.dirty;
    bool is_quiet = fg_allocated_bytes() - idle.allocated < held / QUIET_SHARE;
    idle.is_due = held > max_size(WORTH_A_LOOK, idle.least_heap) && is_quiet &&
                  (idle.looks_in_a_row == 0 || now > idle.rest_ends);
    set_next_check(now + BETWEEN_CHECKS);
    return idle.is_due;
}

void fg_call_off_look(void)
{
    idle.looks_in_a_row = idle.is_due ? idle.looks_in_a_row + 1 : 0;
    idle.is_due = false;
    set_next_check(FOREVER);
}

void fg_plan_next_look(const struct flip_record *flip, size_t least_heap)
{
    idle.least_heap = least_heap;
    if (flip->kind == MINOR &&
        (idle.next_check != FOREVER || fg_heap.is_marking))
        return;
    if (flip->kind != MINOR && !flip->is_sliced)
        fg_call_off_look();
    uint64_t cost = flip->is_sliced ? flip->slices : flip->pause;
    size_t doublings = min_size(excess(idle.looks_in_a_row, 1), MOST_DOUBLINGS);
    idle.rest_ends = fg_now() + (FIRST_REST * cost << doublings);
    set_next_check(fg_now() + BETWEEN_CHECKS);
}
