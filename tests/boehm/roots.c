#include "batch.h"

#include "support/thread.h"

#include <dlfcn.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

static struct batch batch;
static void *slots[BATCH];

void static_data(void)
{
    GC_INIT();
    fill(&batch, slots);
    REQUIRE(is_kept(&batch));
    explicit_bzero(slots, sizeof slots);
    REQUIRE(is_reclaimed(&batch));
}

void library_data(void)
{
    GC_INIT();
    collect();
    void *library = dlopen(BUILT("tests/boehm/.libs/plugin.so"), RTLD_NOW);
    REQUIRE(library != NULL);
    fill(&batch, dlsym(library, "plugin_slots"));
    REQUIRE(is_kept(&batch));
    REQUIRE(dlclose(library) == 0);
    REQUIRE(is_reclaimed(&batch));
}

void registered_roots(void)
{
    GC_INIT();
    void **range = malloc(sizeof slots);
    fill(&batch, range);
    REQUIRE(is_reclaimed(&batch));

    GC_add_roots(range, range + BATCH);
    GC_add_roots(range, range + BATCH);
    fill(&batch, range);
    GC_remove_roots(range, range + BATCH / 2);
    REQUIRE(is_kept(&batch));
    GC_remove_roots(range, range + BATCH);
    REQUIRE(is_reclaimed(&batch));
    free(range);
}

void excluded_roots(void)
{
    static struct batch others;
    static void *two[2][BATCH];
    GC_INIT();
    GC_exclude_static_roots(two[0], two[1]);
    fill(&batch, two[0]);
    fill(&others, two[1]);
    REQUIRE(is_reclaimed(&batch) && is_kept(&others));
}

static OWN_FRAME uintptr_t fill_hidden(void *(*allocate)(size_t), size_t size)
{
    void **holder = allocate(size);
    fill(&batch, holder);
    return disguise(holder);
}

void uncollectable_objects(void)
{
    GC_INIT();
    for (size_t size = sizeof slots; size < MB; size *= 8) {
        uintptr_t holder = fill_hidden(GC_malloc_uncollectable, size);
        REQUIRE(is_kept(&batch) && is_kept(&batch));
        GC_FREE(reveal(holder));
        REQUIRE(is_reclaimed(&batch));

        holder = fill_hidden(GC_malloc_atomic_uncollectable, size);
        REQUIRE(is_reclaimed(&batch));
        REQUIRE(GC_base(reveal(holder)) == reveal(holder));
    }
}

static GC_push_other_roots_proc push_the_rest;
static struct {
    char *start, *end;
} pushed;

static void push_roots(void)
{
    if (pushed.start != NULL)
        GC_push_all_eager(pushed.start, pushed.end);
    push_the_rest();
}

static void push_from_now_on(void)
{
    push_the_rest = GC_get_push_other_roots();
    GC_set_push_other_roots(push_roots);
}

void pushed_roots(void)
{
    GC_INIT();
    push_from_now_on();
    void **range = malloc(sizeof slots);
    pushed.start = (char *)range;
    pushed.end = pushed.start + sizeof slots;
    fill(&batch, range);
    REQUIRE(is_kept(&batch));
    pushed.end = pushed.start;
    REQUIRE(is_reclaimed(&batch));
}

static void hold_a_batch_of_its_own(void)
{
    static struct batch own;
    void *held[BATCH];
    fill(&own, held);
    REQUIRE(is_kept(&own) && is_kept(&batch));
    GC_reachable_here(held);
}

enum { STACK_SIZE = 512 * 1024 };

static char *new_stack(void)
{
    return mmap(NULL, STACK_SIZE, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void run_on(char *stack, void (*function)(void))
{
    ucontext_t caller;
    ucontext_t callee;
    REQUIRE(getcontext(&callee) == 0);
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_SIZE};
    callee.uc_link = &caller;
    makecontext(&callee, function, 0);
    REQUIRE(swapcontext(&caller, &callee) == 0);
}

static void *set_bottom(void *bottom)
{
    GC_set_stackbottom(NULL, &(struct GC_stack_base){bottom});
    return NULL;
}

void coroutine_stacks(void)
{
    GC_INIT();
    push_from_now_on();
    struct GC_stack_base first;
    REQUIRE(GC_get_my_stackbottom(&first) != NULL);
    void *held[BATCH];
    fill(&batch, held);
    pushed.start = (char *)held;
    pushed.end = first.mem_base;

    char *stack = new_stack();
    GC_call_with_alloc_lock(set_bottom, stack + STACK_SIZE);
    run_on(stack, hold_a_batch_of_its_own);
    GC_call_with_alloc_lock(set_bottom, first.mem_base);
    pushed.start = pushed.end = NULL;
    REQUIRE(is_kept(&batch));
    GC_reachable_here(held);
}

static struct {
    void *handle;
    struct GC_stack_base bottom;
    sem_t is_running, may_end;
} other;

static void hold_until_told(void)
{
    void *held[BATCH];
    fill(&batch, held);
    sem_post(&other.is_running);
    await_post(&other.may_end);
    GC_reachable_here(held);
}

static void *switch_to_coroutine(void *unused)
{
    char *stack = new_stack();
    stack_t for_signals = {.ss_sp = new_stack(), .ss_size = STACK_SIZE};
    REQUIRE(sigaltstack(&for_signals, NULL) == 0);
    other.handle = GC_get_my_stackbottom(&other.bottom);
    other.bottom.mem_base = stack + STACK_SIZE;
    run_on(stack, hold_until_told);
    return unused;
}

/* As Crystal does, it says where the thread is only when that matters. */
static void declare_and_push(void)
{
    GC_set_stackbottom(other.handle, &other.bottom);
    push_the_rest();
}

void coroutines_on_other_threads(void)
{
    GC_INIT();
    GC_disable();
    pthread_t thread = spawn(switch_to_coroutine, NULL);
    await_post(&other.is_running);
    push_the_rest = GC_get_push_other_roots();
    GC_set_push_other_roots(declare_and_push);
    GC_enable();
    REQUIRE(is_kept(&batch));
    sem_post(&other.may_end);
    join(thread);
}

void undeclared_stacks(void)
{
    GC_INIT();
    void *held[BATCH];
    fill(&batch, held);
    run_on(new_stack(), hold_a_batch_of_its_own);
    run_on(GC_MALLOC_ATOMIC(STACK_SIZE), hold_a_batch_of_its_own);
    GC_reachable_here(held);
}

static void hold_in_handler(int number)
{
    (void)number;
    hold_a_batch_of_its_own();
}

void signal_stacks(void)
{
    GC_INIT();
    void *held[BATCH];
    fill(&batch, held);
    stack_t stack = {.ss_sp = new_stack(), .ss_size = STACK_SIZE};
    struct sigaction action = {.sa_handler = hold_in_handler,
                               .sa_flags = SA_ONSTACK};
    REQUIRE(sigaltstack(&stack, NULL) == 0);
    REQUIRE(sigaction(SIGUSR1, &action, NULL) == 0 && raise(SIGUSR1) == 0);
    GC_reachable_here(held);
}
