#include "batch.h"

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef void registrar(void *, GC_finalization_proc, void *,
                       GC_finalization_proc *, void **);

struct pair {
    struct pair *other;
    size_t number;
};

static struct batch batch;
static void *slots[BATCH];
static size_t finalized[2]; /* by the pair's number */

static void count(void *object, void *data)
{
    const struct pair *pair = object;
    REQUIRE(data == NULL || has_pattern(data, 32, 7));
    REQUIRE(pair->other == NULL || pair->other->number < 2);
    finalized[pair->number]++;
}

static bool nearly_all(size_t number)
{
    return number >= BATCH - STRAYS && number <= BATCH;
}

static struct pair *finalizable(registrar *how, size_t number,
                                struct pair *other)
{
    struct pair *pair = GC_NEW(struct pair);
    *pair = (struct pair){other, number};
    void *data = GC_MALLOC_ATOMIC(32);
    fill_pattern(data, 32, 7);
    how(pair, count, data, NULL, NULL);
    return pair;
}

static OWN_FRAME void drop_chains(registrar *first, registrar *second)
{
    finalized[0] = finalized[1] = 0;
    GC_disable();
    for (size_t i = 0; i < BATCH; i++)
        finalizable(first, 0, finalizable(second, 1, NULL));
    GC_enable();
}

static OWN_FRAME void drop_cycles(registrar *how)
{
    finalized[0] = 0;
    for (size_t i = 0; i < BATCH; i++) {
        struct pair *pair = finalizable(how, 0, NULL);
        pair->other = pair;
    }
}

void finalizers_in_order(void)
{
    GC_INIT();
    drop_chains(GC_register_finalizer, GC_register_finalizer);
    collect();
    REQUIRE(nearly_all(finalized[0]) && finalized[1] == 0);
    churn(100 * KB);
    collect();
    REQUIRE(nearly_all(finalized[1]));
}

static size_t warnings;

static void note_warning(char *format, GC_word argument)
{
    warnings += strstr(format, "cycle") != NULL && argument != 0;
}

void finalizers_in_cycles(void)
{
    GC_INIT();
    GC_set_warn_proc(note_warning);
    drop_cycles(GC_register_finalizer_ignore_self);
    collect();
    REQUIRE(nearly_all(finalized[0]) && warnings == 0);

    drop_chains(GC_register_finalizer_no_order, GC_register_finalizer_no_order);
    collect();
    REQUIRE(finalized[0] >= BATCH - STRAYS && nearly_all(finalized[1]));

    drop_cycles(GC_register_finalizer);
    collect();
    REQUIRE(finalized[0] <= STRAYS && warnings > 0);
}

void finalizers_of_the_unreachable(void)
{
    GC_set_java_finalization(1);
    GC_INIT();
    drop_chains(GC_register_finalizer_no_order,
                GC_register_finalizer_unreachable);
    collect();
    REQUIRE(nearly_all(finalized[0]) && finalized[1] == 0);
    collect();
    REQUIRE(nearly_all(finalized[1]));
}

static size_t notices;

static void take_notice(void)
{
    notices++;
}

void finalizers_on_demand(void)
{
    GC_set_finalize_on_demand(1);
    GC_INIT();
    GC_set_finalizer_notifier(take_notice);
    drop_cycles(GC_register_finalizer_no_order);
    REQUIRE(!GC_should_invoke_finalizers());
    collect();
    REQUIRE(notices == 1 && GC_should_invoke_finalizers());

    /* Objects that wait for their finalizers outlive further collections. */
    collect();
    churn(MB);
    REQUIRE(finalized[0] == 0);
    size_t run = (size_t)GC_invoke_finalizers();
    REQUIRE(nearly_all(run) && run == finalized[0]);
    REQUIRE(!GC_should_invoke_finalizers());
}

static OWN_FRAME void drop_cancelled(void)
{
    for (size_t i = 0; i < BATCH; i++) {
        GC_finalization_proc old = NULL;
        void *data = NULL;
        struct pair *pair = finalizable(GC_register_finalizer, i % 2, NULL);
        GC_register_finalizer(pair, i % 2 ? count : NULL, NULL, &old, &data);
        REQUIRE(old == count && has_pattern(data, 32, 7));
    }
}

void finalizers_are_replaced(void)
{
    GC_INIT();
    drop_cancelled();
    collect();
    REQUIRE(finalized[0] == 0 && nearly_all(finalized[1] + BATCH / 2));

    GC_finalization_proc old = count;
    GC_register_finalizer(slots, count, NULL, &old, NULL);
    REQUIRE(old == NULL);
}

void finalizers_run_unasked(void)
{
    GC_INIT();
    for (size_t made = 0; made < 100000; made++) {
        finalizable(GC_register_finalizer, 0, NULL);
        REQUIRE(made - finalized[0] < 20000);
    }
}

static void close_file(void *file, void *unused)
{
    REQUIRE(unused == NULL && close(*(int *)file) == 0);
}

/* The heap has room for far more files than the process may have. */
void finalizers_close_files(void)
{
    GC_INIT();
    REQUIRE(GC_expand_hp(100 * MB));
    REQUIRE(setrlimit(RLIMIT_NOFILE, &(struct rlimit){256, 256}) == 0);
    for (int i = 0; i < 3000; i++) {
        int *file = GC_MALLOC_ATOMIC(i < 1000 ? 20 * KB : 500);
        REQUIRE((*file = dup(STDERR_FILENO)) >= 0);
        GC_register_finalizer(file, close_file, NULL, NULL, NULL);
    }
}

static struct batch long_links;

static void resurrect(void *object, void *slot)
{
    *(void **)slot = object;
}

static OWN_FRAME void drop_doubly_linked(void)
{
    for (size_t i = 0; i < BATCH; i++) {
        void *object = watched(&batch, i);
        long_links.links[i] = GC_HIDE_POINTER(object);
        REQUIRE(GC_register_long_link((void **)&long_links.links[i], object) ==
                GC_SUCCESS);
        GC_register_finalizer(object, resurrect, &slots[i], NULL, NULL);
    }
}

void short_and_long_links(void)
{
    GC_INIT();
    drop_doubly_linked();
    REQUIRE(is_reclaimed(&batch) && is_kept(&long_links));
    explicit_bzero(slots, sizeof slots);
    REQUIRE(is_reclaimed(&long_links));
}

/* When these die, their links must not be cleared in what replaces them. */
static OWN_FRAME void drop_holders_of_links(void)
{
    for (size_t i = 0; i < BATCH; i++)
        GC_general_register_disappearing_link(GC_MALLOC_ATOMIC(8), slots[i]);
}

void links_move_and_end(void)
{
    static struct batch moved;
    GC_INIT();
    fill(&batch, slots);
    for (size_t i = 0; i < BATCH; i++) {
        void **from = (void **)&batch.links[i];
        void **to = (void **)&moved.links[i];
        REQUIRE(GC_general_register_disappearing_link(from, slots[i]) ==
                GC_DUPLICATE);
        *to = *from;
        REQUIRE(GC_move_disappearing_link(from, to) == GC_SUCCESS);
        REQUIRE(GC_move_disappearing_link(from, to) == GC_NOT_FOUND);
        REQUIRE(GC_move_disappearing_link(to, to) == GC_SUCCESS);
        REQUIRE(GC_unregister_disappearing_link(from) == 0);
    }
    drop_holders_of_links();
    collect();
    static uint64_t *successors[10 * BATCH];
    for (size_t i = 0; i < COUNT_OF(successors); i++)
        *(successors[i] = GC_MALLOC_ATOMIC(8)) = 1;

    explicit_bzero(slots, sizeof slots);
    REQUIRE(is_reclaimed(&moved));
    for (size_t i = 0; i < COUNT_OF(successors); i++)
        REQUIRE(*successors[i] == 1 && batch.links[i % BATCH] != 0);
}

static GC_ToggleRefStatus status = GC_TOGGLE_REF_STRONG;

static GC_ToggleRefStatus tell_status(void *object)
{
    REQUIRE(GC_base(object) == object);
    return status;
}

void toggle_references(void)
{
    GC_INIT();
    GC_set_toggleref_func(tell_status);
    fill(&batch, slots);
    for (size_t i = 0; i < BATCH; i++)
        REQUIRE(GC_toggleref_add(slots[i], 1) == GC_SUCCESS);
    explicit_bzero(slots, sizeof slots);
    REQUIRE(is_kept(&batch));
    status = GC_TOGGLE_REF_WEAK;
    REQUIRE(is_reclaimed(&batch));
    status = GC_TOGGLE_REF_STRONG;
    collect();
}
