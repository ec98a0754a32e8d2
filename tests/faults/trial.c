#include "trial.h"

#include "model/model.h"
#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/thread.h"

#include <sys/syscall.h>
#include <unistd.h>

static struct fault planned;
static _Atomic unsigned turns;
static enum moment moment = NEVER;
static uintptr_t own_stack;

/* Only the main thread flips, and it leaves its stack to do so. */
static int fail_as_planned(long number, long arguments[6])
{
    (void)arguments;
    if (number != planned.call->number)
        return 0;
    unsigned turn = ++turns;
    if (turn == planned.turn)
        moment = gettid() != getpid() ||
                         own_stack - (uintptr_t)__builtin_frame_address(0) > MB
                     ? IN_A_FLIP
                     : BETWEEN_FLIPS;
    bool fails = planned.lasts ? turn >= planned.turn : turn == planned.turn;
    return fails ? planned.call->error : 0;
}

/* As long as memory allows, with the keys counting down to 0. */
static node *try_to_make_list(long length)
{
    node *list = NULL;
    GC_ROOT(list);
    for (long key = 0; key < length; key++) {
        errno = 0;
        node *made = uses_malloc && key % 2 == 0
                         ? allocate_untyped(sizeof *made)
                         : GC_NEW(node);
        if (made == NULL) {
            REQUIRE(errno == ENOMEM);
            break;
        }
        *made = (node){NULL, list, key};
        list = made;
    }
    return list;
}

static long length_of(const node *list)
{
    return list != NULL ? list->key + 1 : 0;
}

static void require_list(const node *list, long length)
{
    for (; length > 0; list = list->right)
        REQUIRE(list->key == --length);
    REQUIRE(list == NULL);
}

static sem_t ready, released;

/* A flip that went on without stopping this thread would lose its list. */
static void *hold_a_list(void *unused)
{
    const node *volatile list = try_to_make_list(1000);
    long length = length_of(list);
    sem_post(&ready);
    await_post(&released);
    require_list(list, length);
    return unused;
}

/* The fault waits meanwhile, for libc's sake and the other thread's. */
static pthread_t start_holder(void)
{
    intercept = NULL;
    pthread_t holder = spawn(hold_a_list, NULL);
    await_post(&ready);
    intercept = fail_as_planned;
    return holder;
}

/* And one that went on without reading all memory would lose this. */
static node *volatile unregistered;

static OWN_FRAME long hide_a_list(void)
{
    unregistered = mode_is_precise() ? NULL : try_to_make_list(1000);
    return length_of(unregistered);
}

static void use_the_whole_interface(FILE *sink)
{
    REQUIRE(gc_set_option(GC_OPT_STRESS, 30) == 0);
    run_script((struct script){400, NULL, {planned.turn}}, 0, UNDER_FAULTS);
    REQUIRE(gc_set_option(GC_OPT_STRESS, 0) == 0);
    REQUIRE(gc_census(sink) == 0 || errno == ENOMEM || errno == EIO);
    gc_collect();
}

/* The garbage takes the place of anything that was lost. */
static void recover(void)
{
    intercept = NULL;
    make_garbage(256 * KB);
    collect();
    make_garbage(256 * KB);
}

/* For these two calls, so long that the heap has to grow to take its copy. */
static long length_for(struct fault fault)
{
    long number = fault.call->number;
    return number == SYS_mmap || number == SYS_madvise ? 5 * MB / 2 / NODE_BYTES
                                                       : 1000;
}

enum moment run_trial(struct fault fault)
{
    FILE *sink = fopen("/dev/null", "w");
    REQUIRE(sink != NULL && setvbuf(sink, NULL, _IONBF, 0) == 0);
    planned = fault;
    own_stack = (uintptr_t)__builtin_frame_address(0);
    intercept = fail_as_planned;
    REQUIRE(gc_init(mode_flags()) == 0 || errno == ENOMEM);
    if (mode_is_sliced())
        REQUIRE(gc_set_option(GC_OPT_MAX_PAUSE, 1) == 0 || errno == ENOMEM);
    node *list = try_to_make_list(length_for(fault));
    GC_ROOT(list);
    long length = length_of(list);
    pthread_t holder = start_holder();
    long hidden_length = hide_a_list();
    scrub_stack();
    gc_collect();
    require_list(list, length);

    /* Later flips are quicker without it. */
    for (; length > 1000; length--)
        list = list->right;
    use_the_whole_interface(sink);
    recover();
    require_list(list, length);
    require_list(unregistered, hidden_length);
    sem_post(&released);
    join(holder);
    REQUIRE(fclose(sink) == 0);
    return moment;
}
