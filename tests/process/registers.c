/* A thread is stopped while memcpy has a pointer at an odd place in registers.
 */
#include "scenarios.h"

#include "support/nodes.h"

#include <string.h>

enum { VECTOR = 16 };
typedef char vector __attribute__((vector_size(VECTOR), may_alias));

static node *root;
static _Alignas(VECTOR) char in_transit[2 * VECTOR];
static _Atomic int stage;

static OWN_FRAME void load_root(size_t offset)
{
    make_garbage(256 * KB);
    root = make_list(1);
    make_garbage(256 * KB);
    memcpy(in_transit + offset, &root, sizeof root);
}

/* The two halves wait in registers, which are not saved side by side. */
static OWN_FRAME void carry_through_a_flip(void)
{
#ifdef __x86_64__
    register vector low __asm__("xmm3"), high __asm__("xmm1");
#define IN_VECTOR "+x"
#else
    register vector low __asm__("v3"), high __asm__("v1");
#define IN_VECTOR "+w"
#endif
    low = *(volatile vector *)in_transit;
    high = *(volatile vector *)(in_transit + VECTOR);
    __asm__ volatile("" : IN_VECTOR(low), IN_VECTOR(high));
    for (size_t i = 0; i < sizeof in_transit; i++)
        ((volatile char *)in_transit)[i] = 0;
    for (stage = 1; stage == 1;)
        __asm__ volatile("" : IN_VECTOR(low), IN_VECTOR(high));
    *(volatile vector *)in_transit = low;
    *(volatile vector *)(in_transit + VECTOR) = high;
}

static void *carry(void *unused)
{
    carry_through_a_flip();
    return unused;
}

void a_pointer_at_any_offset_of_a_register_is_found(void)
{
    REQUIRE(gc_add_root(&root) == 0);
    for (size_t offset = 1; offset < VECTOR; offset++) {
        load_root(offset);
        pthread_t carrier = spawn(carry, NULL);
        while (stage != 1)
            usleep(100);
        collect();
        stage = 0;
        join(carrier);
        REQUIRE(memcmp(in_transit + offset, &root, sizeof root) == 0);
        memset(in_transit, 0, sizeof in_transit);
    }
}
