/* Pointers that a flip did not know of. */
#include "scenes.h"

#include "support/thread.h"

#include <signal.h>

/* The tests look for these two names in the reports.  A weak function cannot
 * have a part of it moved into its callers. */
__attribute__((weak)) void read_from(const volatile long *word)
{
    printf("read %ld\n", *word);
}

static OWN_FRAME void write_to(volatile long *word)
{
    *word = 1;
}

void read_moved(void)
{
    node *rooted = make_list(3);
    node *copy = rooted;
    GC_ROOT(rooted);
    collect();
    read_from(&copy->key);
}

void write_dead(void)
{
    node *forgotten = make_list(3);
    collect();
    write_to(&forgotten->key);
}

/* No flip but those that the allocations cause. */
void read_after_allocating(void)
{
    node *forgotten = make_list(1);
    make_list(1);
    read_from(&forgotten->key);
}

void read_long_after(void)
{
    node *forgotten = make_list(1);
    for (int i = 0; i < 100000; i++)
        REQUIRE(gc_malloc_atomic(i % 2 == 0 ? 700 : 1500) != NULL);
    read_from(&forgotten->key);
}

void read_dead_untyped(void)
{
    long *forgotten = gc_malloc(96);
    collect();
    read_from(&forgotten[5]);
}

void read_dead_large(void)
{
    node *forgotten = GC_NEW_ARRAY(node, 10000);
    collect();
    read_from(&forgotten[9000].key);
}

void read_beside_a_pin(void)
{
    REQUIRE(gc_pin(make_list(1)) == 0);
    node *forgotten = make_list(1);
    collect();
    read_from(&forgotten->key);
}

/* Without GC_PRECISE, only a pointer that is hidden can go stale. */
void read_hidden(void)
{
    uintptr_t hidden = disguise(make_list(1));
    make_garbage(100 * KB);
    collect();
    read_from(&((node *)reveal(hidden))->key);
}

static void *write_dead_here(void *unused)
{
    write_dead();
    return unused;
}

void write_dead_in_thread(void)
{
    join(spawn(write_dead_here, NULL));
}

/* The stale pointer is never followed by the program, only by the flip. */
void store_stale(void)
{
    node *forgotten = make_list(1);
    collect();
    node *holder = make_node(NULL, NULL, 0);
    GC_ROOT(holder);
    holder->right = forgotten;
    collect();
}

/* The compiler may take the address of the field before it allocates. */
void assign_in_the_wrong_order(void)
{
    node *p = make_list(1);
    GC_ROOT(p);
    node **place = &p->right;
    node *value = GC_NEW(node);
    write_to((long *)place);
    p->left = value;
}

void pass_two_new_objects(void)
{
    node *pair = make_node(make_list(1), make_list(1), 0);
    read_from(&pair->left->key);
    read_from(&pair->right->key);
}

/* The untyped object makes flips mark first, and move only where that pays. */
void read_moved_from_a_full_block(void)
{
    node *list = make_list(5000);
    GC_ROOT(list);
    REQUIRE(gc_malloc(8) != NULL);
    collect();
    node *copy = list->right;
    hasten_flip();
    read_from(&copy->key);
}

/* Without FLIPGC_VERIFY, an object of this size is not worth moving. */
void read_moved_bulky(void)
{
    node *array = GC_NEW_ARRAY(node, 500);
    GC_ROOT(array);
    node *copy = array;
    hasten_flip();
    read_from(&copy[250].key);
}

/* The nodes have been copied into one page, which the pin keeps in use. */
void follow_beside_a_pin(void)
{
    node *pinned = make_list(3);
    GC_ROOT(pinned);
    collect();
    node *copy = pinned->right;
    REQUIRE(gc_pin(pinned) == 0);
    collect();
    read_from(&copy->right->key);
}

static node *stale_node(void)
{
    node *forgotten = make_list(1);
    collect();
    return forgotten;
}

void pass_stale_to_libc(void)
{
    printf("%zu\n", strlen((char *)stale_node()));
}

void pin_stale(void)
{
    gc_pin(stale_node());
}

void finalize_stale(void)
{
    gc_set_finalizer(stale_node(), NULL, NULL);
}

void root_stale(void)
{
    node *too_late = stale_node();
    GC_ROOT(too_late);
    collect();
}

/* The report must not need more of a signal stack than any handler has. */
void read_under_own_handler(void)
{
    static char memory[32 * KB];
    stack_t stack = {.ss_sp = memory, .ss_size = sizeof memory};
    struct sigaction action = {.sa_handler = _Exit, .sa_flags = SA_ONSTACK};
    collect();
    REQUIRE(sigaltstack(&stack, NULL) == 0);
    REQUIRE(sigaction(SIGSEGV, &action, NULL) == 0);
    read_from(&stale_node()->key);
}
