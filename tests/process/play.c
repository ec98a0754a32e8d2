#include "scenarios.h"

#include <fcntl.h>
#include <string.h>

void flip(void)
{
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    gc_collect();
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) > flips);
}

static void *flip_for_ever(void *unused)
{
    for (;;) {
        flip();
        usleep(50);
    }
    return unused;
}

void keep_stopping(void)
{
    spawn(flip_for_ever, NULL);
}

static bool is_asleep(pid_t id)
{
    char text[256] = "";
    (void)snprintf(text, sizeof text, "/proc/self/task/%d/stat", id);
    int file = open(text, O_RDONLY);
    REQUIRE(read(file, text, sizeof text - 1) > 0 && close(file) == 0);
    return strstr(text, ") S ") != NULL;
}

void await_sleep(const _Atomic pid_t *id)
{
    while (*id == 0 || !is_asleep(*id))
        usleep(20);
}

int main(int argc, char **argv)
{
    static const struct scenario list[] = {SCENARIOS(LIST_SCENARIO)};
    return play_scenario(list, COUNT_OF(list), argc, argv);
}
