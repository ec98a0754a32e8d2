#include "work.h"

#include <sys/wait.h>

void *work_briefly(void *result)
{
    node *tree = make_tree(6, 1);
    GC_ROOT(tree);
    make_garbage(16 * KB);
    REQUIRE(is_tree(tree, 6, 1));
    return result;
}

void *work_through_flips(void *result)
{
    node *tree = make_tree(8, 1);
    GC_ROOT(tree);
    allocate_through_flips(2);
    make_garbage(64 * KB);
    REQUIRE(is_tree(tree, 8, 1));
    return result;
}

static void flip_once(unsigned turn)
{
    if (turn % 4 == 0 || !mode_is_generational())
        collect();
    else
        hasten_flip();
    work_briefly(NULL);
    usleep(100);
}

void flip_repeatedly(unsigned count)
{
    for (unsigned turn = 0; turn < count; turn++)
        flip_once(turn);
}

static pthread_t flipper;
static _Atomic bool is_wanted;
static uint64_t flips_at_start;

static void *flip_while_wanted(void *unused)
{
    for (unsigned turn = 0; is_wanted; turn++)
        flip_once(turn);
    return unused;
}

void start_flipping(void)
{
    flips_at_start = gc_get_stat(GC_STAT_FLIPS);
    is_wanted = true;
    flipper = spawn(flip_while_wanted, NULL);
}

bool has_flipped(unsigned count)
{
    return gc_get_stat(GC_STAT_FLIPS) - flips_at_start >= count;
}

void stop_flipping(unsigned least)
{
    while (!has_flipped(least))
        usleep(1000);
    is_wanted = false;
    join(flipper);
}

void run_on_threads(void *(*run)(void *), size_t count)
{
    pthread_t threads[8];
    REQUIRE(count <= COUNT_OF(threads));
    for (size_t i = 0; i < count; i++)
        threads[i] = spawn(run, NULL);
    for (size_t i = 0; i < count; i++)
        join(threads[i]);
}

void await_success(pid_t child)
{
    int status = -1;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}
