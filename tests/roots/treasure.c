#include "treasure.h"

#include "support/mode.h"
#include "support/nodes.h"

#include <string.h>

static struct treasure {
    uintptr_t address; /* disguised, as is the next */
    uintptr_t place;
    gc_weak *watch;
} treasures[200];
static size_t count;

/* The pattern is followed by a pointer, so keeping it is not enough: it has to
 * be traced too. */
struct chest {
    unsigned char pattern[TREASURE_SIZE - sizeof(node *)];
    node *list;
};

static OWN_FRAME void make_treasure(void *volatile *place, uintptr_t offset)
{
    REQUIRE(count < COUNT_OF(treasures));

    /* The first in a block has the block's address, which the allocator may
     * have left in a vector register, for a signal to save. */
    REQUIRE(count > 0 || allocate_untyped(sizeof(struct chest)) != NULL);
    struct chest *chest = allocate_untyped(sizeof *chest);
    REQUIRE(chest != NULL);
    fill_pattern(chest->pattern, sizeof chest->pattern, count);
    GC_SET(chest->list, make_list(10));
    treasures[count++] = (struct treasure){
        disguise(chest), disguise((void *)place), gc_weak_new(chest)};
    *place = (void *)((uintptr_t)chest + offset);
}

void bury_displaced(void *volatile *place, uintptr_t offset)
{
    make_treasure(place, offset);
    scrub_stack();
}

void bury(void *volatile *place)
{
    bury_displaced(place, 0);
}

/* Blocks of a treasure's size take its room, if it was lost. */
static OWN_FRAME void leak(size_t bytes)
{
    for (size_t made = 0; made < bytes;) {
        size_t size = made % 7 == 0 ? 4000 : TREASURE_SIZE;
        void *block = allocate_untyped(size);
        REQUIRE(block != NULL);
        explicit_bzero(block, size);
        made += size + 1;
    }
}

static OWN_FRAME bool is_alive(size_t index)
{
    const struct chest *chest = gc_weak_get(treasures[index].watch);
    if (chest == NULL)
        return false;
    REQUIRE(disguise(chest) == treasures[index].address);
    REQUIRE(has_pattern(chest->pattern, sizeof chest->pattern, index));
    REQUIRE(is_list(chest->list, 10));
    return true;
}

static void require_all(bool alive)
{
    REQUIRE(count > 0);
    for (size_t i = 0; i < count; i++)
        if (is_alive(i) != alive) {
            (void)fprintf(stderr, "treasure %zu of %zu is %s\n", i, count,
                          alive ? "lost" : "kept by something else");
            abort();
        }
    scrub_stack();
}

void check_treasures_survive(void)
{
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    size_t resident = resident_bytes();
    collect();
    leak(200 * MB);
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) > flips + 2);
    REQUIRE(peak_resident_bytes() < resident + 48 * MB);
    require_all(true);
}

void check_treasures_die(void)
{
    for (size_t i = 0; i < count; i++)
        *(void *volatile *)reveal(treasures[i].place) = NULL;
    collect();
    require_all(false);
    count = 0;
}

void check_treasures(void)
{
    check_treasures_survive();
    check_treasures_die();
}
