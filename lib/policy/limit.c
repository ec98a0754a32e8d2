#include "policy/limit.h"

#include "heap/block.h"
#include "heap/settings.h"
#include "os/limits.h"
#include "policy/record.h"

enum { BARREN_FLIPS = 4 };

static struct {
    bool known;
    size_t of_cgroup;
    size_t of_throttle;
    size_t of_addresses;
} system_limits = {false, SIZE_MAX, SIZE_MAX, SIZE_MAX};

void fg_learn_limits(void)
{
    if (system_limits.known)
        return;
    size_t cgroup = fg_cgroup_limit();
    size_t throttle = fg_cgroup_throttle();
    size_t addresses = fg_address_limit();
    system_limits.known = true;
    if (cgroup != SIZE_MAX)
        system_limits.of_cgroup = percent_of(cgroup, 85);
    if (throttle != SIZE_MAX)
        system_limits.of_throttle = percent_of(throttle, 85);
    if (addresses != SIZE_MAX)
        system_limits.of_addresses = percent_of(addresses, 70);
}

bool fg_limits_are_known(void)
{
    return system_limits.known;
}

/* A program that was written for malloc expects the kernel's verdict, not ours.
 */
static size_t hard_limit(void)
{
    if (fg_settings.max_heap_is_set || fg_settings.serves_malloc)
        return fg_settings.max_heap != 0 ? fg_settings.max_heap : SIZE_MAX;
    return system_limits.of_cgroup;
}

size_t fg_max_heap(void)
{
    fg_learn_limits();
    return hard_limit() != SIZE_MAX ? hard_limit() : 0;
}

size_t fg_soft_limit(void)
{
    size_t limit = min_size(hard_limit(), system_limits.of_addresses);
    if (!fg_settings.max_heap_is_set)
        limit = min_size(limit, min_size(system_limits.of_cgroup,
                                         system_limits.of_throttle));
    return limit - limit / 16;
}

void fg_lend_reserve(bool lent)
{
    size_t limit = hard_limit();
    fg_footprint.limit = limit - limit / 16 - (lent ? 0 : limit / 32);
}

size_t fg_room_to_copy(void)
{
    return excess(fg_soft_limit() - fg_soft_limit() / 256, fg_footprint.used);
}

/* Near a limit: leave room for a copy while that is cheap, then use it all. */
size_t fg_within_limit_above(size_t kept, size_t wanted)
{
    size_t room = excess(fg_soft_limit(), kept);
    if (room > 2 * kept && kept <= LARGEST_COPY)
        room -= kept + room / 8;
    return min_size(wanted, max_size(room, kept / 8 + 64 * KB));
}

size_t fg_within_limit(size_t wanted)
{
    return fg_within_limit_above(fg_totals.live, wanted);
}

bool fg_is_thrashing(size_t spent)
{
    static unsigned barren_flips;
    size_t limit = fg_footprint.limit;
    bool barren = limit < SIZE_MAX / 2 && spent < limit / 64 &&
                  fg_totals.live > limit - limit / 16;
    barren_flips = barren ? barren_flips + 1 : 0;
    return barren_flips >= BARREN_FLIPS;
}
