/* A thread that does not call the collector delays nobody, and loses nothing:
 * even under GC_PRECISE it needs no root until it next allocates. */
#include "work.h"

#include <ucontext.h>

static sem_t ready;
static _Atomic bool is_done;

static void flip_beside(void *(*run)(void *))
{
    pthread_t thread = spawn(run, NULL);
    await_post(&ready);
    flip_repeatedly(20);
    work_through_flips(NULL);
    is_done = true;
    join(thread);
}

static void *walk_until_done(void *unused)
{
    const node *tree = make_tree(10, 1);
    sem_post(&ready);
    while (!is_done)
        REQUIRE(is_tree(tree, 10, 1));
    return unused;
}

void one_spins(void)
{
    flip_beside(walk_until_done);
}

static int ends[2];

static void *read_pattern(void *unused)
{
    char *buffer = allocate_untyped(1000);
    sem_post(&ready);
    REQUIRE(read(ends[0], buffer, 1000) == 1000);
    REQUIRE(has_pattern(buffer, 1000, 1));
    return unused;
}

/* The read is not cut short, and the kernel writes where the buffer is. */
void one_reads_into_a_collected_buffer(void)
{
    char pattern[1000];
    fill_pattern(pattern, sizeof pattern, 1);
    REQUIRE(pipe(ends) == 0);
    pthread_t reader = spawn(read_pattern, NULL);
    await_post(&ready);
    flip_repeatedly(10);
    node *bystanders = make_list(16 * MB / NODE_BYTES);
    REQUIRE(write(ends[1], pattern, sizeof pattern) == sizeof pattern);
    join(reader);
    REQUIRE(is_list(bystanders, 16 * MB / NODE_BYTES));
}

static void *use_libc_until_done(void *unused)
{
    flockfile(stderr);
    flockfile(stdout);
    sem_post(&ready);
    for (size_t size = 2000; !is_done; size = size % 200000 + 2000) {
        void *volatile block = malloc(size);
        free(block);
        FILE *file = fopen("/dev/null", "r");
        REQUIRE(file != NULL && fclose(file) == 0);
    }
    funlockfile(stdout);
    funlockfile(stderr);
    return unused;
}

/* Not even the log may wait for them. */
void one_holds_the_locks_of_libc(void)
{
    REQUIRE(gc_set_option(GC_OPT_LOG, 1) == 0);
    flip_beside(use_libc_until_done);
}

static ucontext_t home, coroutine;

static void walk_as_coroutine(void)
{
    walk_until_done(NULL);
}

/* One list waits on the thread's own stack, which it has left. */
static void *enter_coroutine(void *unused)
{
    static char stack[128 * KB];
    node *volatile list = make_list(500);
    GC_ROOT(list);
    REQUIRE(getcontext(&coroutine) == 0);
    coroutine.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    coroutine.uc_link = &home;
    makecontext(&coroutine, walk_as_coroutine, 0);
    REQUIRE(swapcontext(&home, &coroutine) == 0);
    REQUIRE(is_list(list, 500));
    return unused;
}

void one_runs_a_coroutine(void)
{
    flip_beside(enter_coroutine);
}

static void *watch_errno(void *unused)
{
    volatile int *error = &errno;
    sem_post(&ready);
    *error = EDOM;
    while (!is_done)
        REQUIRE(*error == EDOM);
    return unused;
}

void errno_survives(void)
{
    flip_beside(watch_errno);
    errno = ERANGE;
    work_through_flips(NULL);
    collect();
    REQUIRE(errno == ERANGE);
}
