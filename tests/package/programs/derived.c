/* Loops for which an optimiser keeps only a pointer outside the array, while
 * an exact field is all else that refers to it. */
#include <flipgc.h>

#include "support/require.h"

#include <string.h>

#define OWN_FRAME __attribute__((noinline))
enum { YEARS = 20 };

typedef struct {
    long count;
    long values[];
} flexible;
GC_TYPE(flexible);

typedef struct {
    void *unused;
    long values[YEARS];
} fixed;
GC_TYPE(fixed, unused);

GC_TYPE(long);

typedef struct {
    long *atomic, *untyped, *typed, *grown;
    flexible *flexible;
    fixed *fixed;
} series;
GC_TYPE(series, atomic, untyped, typed, grown, flexible, fixed);

static series *volatile all;
static volatile long first_year = 200000;

static OWN_FRAME void make_series(void)
{
    all = GC_NEW(series);
    GC_SET(all->atomic, gc_malloc_atomic(YEARS * sizeof(long)));
    GC_SET(all->untyped, gc_malloc(YEARS * sizeof(long)));
    GC_SET(all->typed, GC_NEW_ARRAY(long, YEARS));
    GC_SET(all->grown, gc_realloc(GC_NEW(long), YEARS * sizeof(long)));
    GC_SET(all->flexible, GC_NEW_FLEX(flexible, values, YEARS));
    GC_SET(all->fixed, GC_NEW(fixed));
}

static OWN_FRAME void scrub_and_flip(void)
{
    char dead[16384];
    memset(dead, 0, sizeof dead);
    __asm__ volatile("" : : "r"(dead) : "memory");
    gc_collect();
}

#define CHECK(name, array)                                                     \
    static OWN_FRAME void fill_##name(long first, long last)                   \
    {                                                                          \
        long *values = all->array;                                             \
        for (long year = first; year < last; year++) {                         \
            scrub_and_flip();                                                  \
            values[year - first] = year;                                       \
        }                                                                      \
    }                                                                          \
    static OWN_FRAME void check_##name(void)                                   \
    {                                                                          \
        fill_##name(first_year, first_year + YEARS);                           \
        for (long i = 0; i < YEARS; i++)                                       \
            REQUIRE(all->array[i] == first_year + i);                          \
    }
CHECK(atomic, atomic)
CHECK(untyped, untyped)
CHECK(typed, typed)
CHECK(grown, grown)
CHECK(flexible, flexible->values)
CHECK(fixed, fixed->values)

int main(void)
{
    make_series();
    check_atomic();
    check_untyped();
    check_typed();
    check_grown();
    check_flexible();
    check_fixed();
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) >= 6 * YEARS);
    return 0;
}
