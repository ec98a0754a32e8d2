/* A child gets a heap that is whole, whatever the other threads were doing. */
#include "work.h"

#include <spawn.h>
#include <string.h>

static _Atomic bool is_done;

static void *work_until_done(void *unused)
{
    while (!is_done)
        work_briefly(NULL);
    return unused;
}

static void *fork_and_flip(void *unused)
{
    for (long round = 1; round <= 4; round++) {
        node *tree = make_tree(8, round);
        GC_ROOT(tree);
        pid_t child = fork();
        if (child == 0) {
            pthread_t thread = spawn(work_briefly, NULL);
            flip_repeatedly(2);
            join(thread);
            _exit(is_tree(tree, 8, round) ? EXIT_SUCCESS : EXIT_FAILURE);
        }
        await_success(child);
        REQUIRE(is_tree(tree, 8, round));
    }
    return unused;
}

static void run_among_others(void *(*run)(void *))
{
    start_flipping();
    pthread_t worker = spawn(work_until_done, NULL);
    pthread_t second = spawn(run, NULL);
    run(NULL);
    join(second);
    is_done = true;
    join(worker);
    stop_flipping(5);
}

void fork_while_others_allocate(void)
{
    run_among_others(fork_and_flip);
}

/* Until it execs, such a child shares the memory, and its parent is deaf. */
static void *spawn_programs(void *unused)
{
    char name[] = "true";
    char *const arguments[] = {name, NULL};
    for (int round = 0; round < 8; round++) {
        pid_t child = 0;
        REQUIRE(posix_spawnp(&child, name, NULL, NULL, arguments, environ) ==
                0);
        work_briefly(NULL);
        await_success(child);
    }
    return unused;
}

void spawn_while_others_allocate(void)
{
    run_among_others(spawn_programs);
}

static void *collect_for_ever(void *unused)
{
    while (!is_done)
        gc_collect();
    return unused;
}

/* Long arguments give a flip time to signal a thread that is inside execve. */
void exec_while_others_flip(void)
{
    static char word[100 * KB];
    memset(word, 'x', sizeof word - 1);
    for (int round = 0; round < 12; round++) {
        pid_t child = fork();
        if (child == 0) {
            spawn(collect_for_ever, NULL);
            usleep(2000);
            execlp("true", "true", word, word, word, word, NULL);
            _exit(EXIT_FAILURE);
        }
        await_success(child);
    }
}

/* To the kernel this child is alone, but it shares the heap with the worker. */
void a_child_of_vfork_collects(void)
{
    pthread_t worker = spawn(work_until_done, NULL);
    for (int round = 0; round < 20; round++) {
        work_briefly(NULL);
        pid_t child = vfork(); /* NOLINT(*.vfork) */
        if (child == 0) {
            gc_collect(); /* NOLINT(*.Vfork) */
            _exit(EXIT_SUCCESS);
        }
        await_success(child);
    }
    is_done = true;
    join(worker);
    work_through_flips(NULL);
}
