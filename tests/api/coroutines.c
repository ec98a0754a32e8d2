/* Shadow stacks for coroutines. */
#include "suite.h"
#include "support/thread.h"

#include <signal.h>
#include <ucontext.h>

TestSuite(coroutines, .init = start_in_mode, .timeout = 120);

#define STACK_SIZE (30 * KB)

struct coroutine {
    ucontext_t context;
    ucontext_t resumer;
    gc_frames *frames;
    long resumptions;
    uintptr_t whereabouts; /* of its list, disguised */
};

static struct coroutine *starting;

static void resume(struct coroutine *coroutine)
{
    gc_frames *mine = gc_frames_switch(coroutine->frames);
    REQUIRE(swapcontext(&coroutine->resumer, &coroutine->context) == 0);
    REQUIRE(gc_frames_switch(mine) == coroutine->frames);
}

/* Inlined, so that roots are pushed and popped on both sides of a switch. */
static inline void yield_holding_a_tree(struct coroutine *self)
{
    node *trees[1] = {make_tree(3, self->resumptions + 1)};
    GC_ROOT_ARRAY(trees, 1);
    REQUIRE(swapcontext(&self->context, &self->resumer) == 0);
    REQUIRE(is_tree(trees[0], 3, ++self->resumptions));
}

static void keep_a_list(void)
{
    struct coroutine *self = starting;
    node *list = make_list(100);
    GC_ROOT(list);
    for (;;) {
        self->whereabouts = disguise(list);
        yield_holding_a_tree(self);
        REQUIRE(is_list(list, 100));
        GC_SET(list->left, GC_NEW(node));
        GC_SET(list->left, NULL);
    }
}

static struct coroutine *start_on(void *stack)
{
    starting = calloc(1, sizeof *starting);
    REQUIRE(starting != NULL && getcontext(&starting->context) == 0);
    starting->context.uc_stack =
        (stack_t){.ss_sp = stack, .ss_size = STACK_SIZE};
    makecontext(&starting->context, keep_a_list, 0);
    REQUIRE((starting->frames = gc_frames_new()) != NULL);
    resume(starting);
    return starting;
}

static struct coroutine *start(void)
{
    return start_on(malloc(STACK_SIZE));
}

Test(coroutines, the_roots_of_a_suspended_one_are_kept_and_updated)
{
    struct coroutine *all[20];
    for (size_t i = 0; i < COUNT_OF(all); i++)
        all[i] = start();
    uintptr_t before = all[0]->whereabouts;
    collect();
    resume(all[0]);
    cr_assert(all[0]->whereabouts != before || !mode_is_precise());
    shake_heap();
    for (size_t i = 1; i < COUNT_OF(all); i++) {
        resume(all[i]);
        cr_assert_eq(all[i]->resumptions, 1);
    }
}

Test(coroutines, the_resumers_roots_count_while_one_runs)
{
    node *list = make_list(50);
    GC_ROOT(list);
    struct coroutine *coroutine = start();
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    gc_set_option(GC_OPT_VERIFY, 1);
    gc_set_option(GC_OPT_STRESS, 1);
    resume(coroutine);
    cr_assert_geq(gc_get_stat(GC_STAT_FLIPS), flips + 10);
    cr_assert(is_list(list, 50));
}

Test(coroutines, a_stack_in_the_heap_stays_where_it_is,
     .init = only_when_precise)
{
    void *stack = gc_malloc_atomic(STACK_SIZE);
    cr_assert_eq(gc_pin(stack), 0);
    struct coroutine *coroutine = start_on(stack);
    cr_assert_eq(gc_unpin(stack), 0);
    shake_heap();
    resume(coroutine);
    cr_assert_eq(coroutine->resumptions, 1);
}

Test(coroutines, freeing_one_drops_its_roots, .init = only_when_precise)
{
    uint64_t before = live_bytes();
    struct coroutine *coroutine = start();
    cr_assert_geq(live_bytes(), before + 100 * NODE_BYTES);
    gc_frames_free(coroutine->frames);
    gc_frames_free(NULL);
    cr_assert_eq(live_bytes(), before);
    cr_assert_eq(gc_frames_new(), coroutine->frames);
}

enum { SHARED = 3, TURNS = 300 };
static struct coroutine *shared[SHARED];
static pthread_mutex_t locks[SHARED];

static void *take_turns(void *unused)
{
    node *own = make_list(10);
    GC_ROOT(own);
    for (size_t turn = 0; turn < TURNS; turn++) {
        pthread_mutex_lock(&locks[turn % SHARED]);
        resume(shared[turn % SHARED]);
        pthread_mutex_unlock(&locks[turn % SHARED]);
        if (turn % 8 == 0)
            gc_collect();
        REQUIRE(is_list(own, 10));
    }
    return unused;
}

Test(coroutines, one_may_resume_on_any_thread_while_others_flip)
{
    pthread_t threads[3];
    for (size_t i = 0; i < SHARED; i++) {
        shared[i] = start();
        pthread_mutex_init(&locks[i], NULL);
    }
    gc_set_option(GC_OPT_STRESS, 200);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        threads[i] = spawn(take_turns, NULL);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        join(threads[i]);
    cr_assert_geq(gc_get_stat(GC_STAT_FLIPS), TURNS / 8);
    for (size_t i = 0; i < SHARED; i++)
        cr_assert_eq(shared[i]->resumptions,
                     COUNT_OF(threads) * TURNS / SHARED);
}

Test(coroutines, switching_to_a_freed_one_is_refused, .signal = SIGABRT)
{
    gc_frames *frames = gc_frames_new();
    gc_frames_free(frames);
    REQUIRE(freopen("/dev/null", "w", stderr) != NULL);
    gc_frames_switch(frames);
}
