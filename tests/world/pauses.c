/* A thread waits in the middle of a change that no promise covers yet, while
 * another flips.  So what is seldom hit by chance is hit every time. */
#include "work.h"

#include <signal.h>
#include <string.h>

static sem_t asked, answered;
static void (*errand)(void);

/* Has the main thread do it, with no trace of the objects on this stack. */
static OWN_FRAME void wait_for(void (*wanted)(void))
{
    scrub_stack();
    errand = wanted;
    sem_post(&asked);
    await_post(&answered);
}

static void *run_and_dismiss(void *run)
{
    (*(void (**)(void))run)();
    errand = NULL;
    sem_post(&asked);
    return NULL;
}

static void serve(void (*run)(void))
{
    pthread_t thread = spawn(run_and_dismiss, &run);
    for (await_post(&asked); errand != NULL; await_post(&asked)) {
        errand();
        sem_post(&answered);
    }
    join(thread);
}

/* Under GC_GENERATIONAL these are minor, and reuse what they freed. */
static void flip_twice(void)
{
    allocate_through_flips(2);
    make_garbage(256 * KB);
}

static node *parcel;

/* Among garbage, so that a pin on something else does not keep it in place. */
static void make_parcel(void)
{
    make_garbage(256 * KB);
    parcel = make_list(100);
    make_garbage(256 * KB);
}

static OWN_FRAME void move_parcel_to(void *slot)
{
    memcpy(slot, &parcel, sizeof parcel);
    parcel = NULL;
}

static void serve_parcels(void (*run)(void))
{
    REQUIRE(gc_add_root(&parcel) == 0);
    serve(run);
}

/* A root that the flip can follow, but that is no word of this thread's. */
static node **holder;

static OWN_FRAME void make_holder(size_t count)
{
    GC_NEW_REFS(node, 1);
    holder = GC_NEW_REFS(node, count);
}

static OWN_FRAME void fill_holder(void)
{
    move_parcel_to(holder);
}

static OWN_FRAME void check_holder(void)
{
    REQUIRE(is_list(*holder, 100));
}

/* A flip makes the object old, and it is still the thread's newest. */
static void fill_late(void)
{
    for (size_t count = 1; count <= 10000; count *= 100) {
        make_holder(count);
        wait_for(flip_twice);
        wait_for(make_parcel);
        fill_holder();
        wait_for(flip_twice);
        check_holder();
    }
}

void stopped_while_filling_the_newest_object(void)
{
    REQUIRE(gc_add_root(&holder) == 0);
    serve_parcels(fill_late);
}

static void remember_late(void)
{
    node **volatile old = GC_NEW_REFS(node, 1);
    GC_ROOT(old);
    make_garbage(KB);
    wait_for(collect);
    wait_for(make_parcel);
    move_parcel_to(old);
    wait_for(flip_twice);
    gc_remember(old);
    REQUIRE(is_list(*old, 100));
}

void stopped_before_gc_remember(void)
{
    serve_parcels(remember_late);
}

#ifdef __x86_64__
enum { TRAP_FLAG = 0x100 };
static volatile int steps_left;
static uintptr_t stack_on_entry;
static volatile bool has_returned;

/* The processor traps after each instruction while its flag is set. */
static void take_step(int signal, siginfo_t *info, void *context)
{
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    (void)signal;
    (void)info;
    registers[REG_EFL] |= TRAP_FLAG;
    if ((uintptr_t)registers[REG_RIP] == (uintptr_t)gc_remember)
        stack_on_entry = (uintptr_t)registers[REG_RSP];
    if (stack_on_entry == 0)
        return;
    has_returned = (uintptr_t)registers[REG_RSP] > stack_on_entry;
    if (has_returned || steps_left-- == 0) {
        registers[REG_EFL] &= ~TRAP_FLAG;
        wait_for(flip_twice);
    }
}

/* Only the library's own copy of the argument shows the object to a flip. */
static void remember_step_by_step(void)
{
    struct sigaction action = {.sa_sigaction = take_step,
                               .sa_flags = SA_SIGINFO};
    REQUIRE(sigaction(SIGTRAP, &action, NULL) == 0);
    make_holder(1);
    make_garbage(KB);
    wait_for(collect);
    for (int step = 0; !has_returned; step++) {
        wait_for(make_parcel);
        fill_holder();
        steps_left = step;
        stack_on_entry = 0;
        scrub_stack();
        REQUIRE(raise(SIGTRAP) == 0);
        gc_remember(holder);
        check_holder();
    }
}
#endif

void stopped_at_each_step_of_gc_remember(void)
{
#ifdef __x86_64__
    if (mode_is_generational()) {
        REQUIRE(gc_add_root(&holder) == 0);
        serve_parcels(remember_step_by_step);
        return;
    }
#endif
    skip_scenario("needs GC_GENERATIONAL, and x86-64's trap flag");
}

typedef struct {
    bool is_pointer;
    node *pointer;
} variant;

static void trace_variant(variant *value, gc_visitor *visitor)
{
    if (value->is_pointer)
        gc_visit(visitor, &value->pointer);
}
GC_TYPE_TRACED(variant, trace_variant);

static void tag_late(void)
{
    variant *volatile value = GC_NEW(variant);
    wait_for(make_parcel);
    move_parcel_to(&value->pointer);
    wait_for(collect);
    wait_for(flip_twice);
    value->is_pointer = true;
    REQUIRE(is_list(value->pointer, 100));
}

void stopped_between_a_tag_and_its_value(void)
{
    serve_parcels(tag_late);
}

static void root_elsewhere(void)
{
    static node *variable;
    static node *array[3];
    GC_ROOT(variable);
    GC_ROOT_ARRAY(array, 3);
    wait_for(make_parcel);
    move_parcel_to(&variable);
    wait_for(make_parcel);
    move_parcel_to(&array[2]);
    wait_for(collect);
    wait_for(flip_twice);
    REQUIRE(is_list(variable, 100) && is_list(array[2], 100));
}

void stopped_with_roots_outside_its_stack(void)
{
    serve_parcels(root_elsewhere);
}

static uintptr_t random_bits;

/* One random word in 256 looks like this: a stack's canary, for instance. */
static void hold_random_bits(void)
{
    volatile uintptr_t held = random_bits;
    wait_for(collect);
    REQUIRE(held == random_bits);
}

/* Nothing that an optimiser derives from a pointer has a tag. */
void stopped_with_random_bits(void)
{
    long *values = gc_malloc_atomic(200 * sizeof(long));
    GC_ROOT(values);
    values[7] = 7;
    uintptr_t before = disguise(values);
    random_bits = 0xa5c3UL << 48 | ((uintptr_t)values + 64 * GB);
    serve(hold_random_bits);
    REQUIRE(values[7] == 7);
    REQUIRE(disguise(values) != before || !mode_is_precise());
}
