#include "hoard.h"

#include <flipgc.h>
#include <string.h>

static uintptr_t hoard[MB];
static size_t count;

void hide(void *block)
{
    REQUIRE(block != NULL && count < COUNT_OF(hoard));
    fill_pattern(block, HOARD_SIZE, count);
    hoard[count++] = disguise(block);
}

OWN_FRAME void hide_bytes(allocator *allocate, size_t bytes)
{
    for (size_t i = 0; i < bytes / HOARD_SIZE; i++)
        hide(allocate(HOARD_SIZE));
}

void *unhide(void)
{
    REQUIRE(count > 0);
    return reveal(hoard[--count]);
}

void require_hoard_intact(void)
{
    REQUIRE(count > 0);
    for (size_t i = 0; i < count; i++)
        REQUIRE(has_pattern(reveal(hoard[i]), HOARD_SIZE, i));
}

OWN_FRAME void leak_bytes(allocator *allocate, size_t bytes)
{
    for (size_t i = 0; i < bytes / HOARD_SIZE; i++) {
        void *block = allocate(HOARD_SIZE);
        REQUIRE(block != NULL);
        memset(block, 0xee, HOARD_SIZE);
    }
}

OWN_FRAME void grow_and_shrink(size_t bytes)
{
    void **list = NULL;
    for (size_t i = 0; i < bytes / HOARD_SIZE; i++) {
        void **block = malloc(HOARD_SIZE);
        REQUIRE(block != NULL);
        *(void **)memset(block, 0xee, HOARD_SIZE) = list;
        list = block;
    }
    for (void **next; list != NULL; list = next) {
        next = *list;
        free(list);
    }
}

uint64_t flips(void)
{
    return gc_get_stat(GC_STAT_FLIPS);
}

void require_leak_reclaimed(void)
{
    REQUIRE(flips() > 0);
    REQUIRE(peak_resident_bytes() < 128 * MB);
}
