/* A program of its own, because nothing in it may be linked to gc_remember. */
#include "slices.h"
#include "support/thread.h"

#include <dlfcn.h>
#include <semaphore.h>

enum { ELEMENTS = 20000 };

typedef struct element {
    node *list;
} element;

static size_t traced;

static void trace_element(element *each, gc_visitor *visitor)
{
    traced++;
    gc_visit(visitor, &each->list);
}
GC_TYPE_TRACED(element, trace_element);

static element *table;
static sem_t has_table, may_end;

SLICED_SUITE(sleeper);

static void *hold_table(void *unused)
{
    element *volatile held = table;
    REQUIRE(sem_post(&has_table) == 0);
    while (sem_wait(&may_end) != 0)
        continue;
    REQUIRE(held == table);
    return unused;
}

static size_t elements_traced_by_minor_flips(void)
{
    uint64_t before = major_flips();
    traced = 0;
    allocate_through_flips(3);
    REQUIRE(major_flips() == before);
    return traced;
}

Test(sleeper, its_array_is_scanned_again_only_if_gc_remember_can_come)
{
    void (*remember)(const void *) = dlsym(RTLD_DEFAULT, "gc_remember");
    if (!mode_is_generational() || remember == NULL)
        cr_skip_test("needs GC_GENERATIONAL and the shared library");
    REQUIRE(gc_add_root(&table) == 0);
    table = GC_NEW_ARRAY(element, ELEMENTS);
    collect();
    REQUIRE(sem_init(&has_table, 0, 0) == 0 && sem_init(&may_end, 0, 0) == 0);
    pthread_t thread = spawn(hold_table, NULL);
    REQUIRE(sem_wait(&has_table) == 0);
    cr_assert_eq(elements_traced_by_minor_flips(), 0);

    remember(table);
    cr_assert_geq(elements_traced_by_minor_flips(), (size_t)3 * ELEMENTS);
    REQUIRE(sem_post(&may_end) == 0);
    join(thread);
}
