#include "batch.h"

#include <string.h>

void *watched(struct batch *batch, size_t i)
{
    void *object = GC_MALLOC(OBJECT_SIZE);
    fill_pattern(object, OBJECT_SIZE, i);
    batch->links[i] = GC_HIDE_POINTER(object);
    GC_unregister_disappearing_link((void **)&batch->links[i]);
    REQUIRE(GC_general_register_disappearing_link((void **)&batch->links[i],
                                                  object) == GC_SUCCESS);
    return object;
}

OWN_FRAME void fill(struct batch *batch, void **slots)
{
    for (size_t i = 0; i < BATCH; i++)
        slots[i] = watched(batch, i);
}

void collect(void)
{
    GC_word before = GC_get_gc_no();
    scrub_stack();
    GC_gcollect();
    REQUIRE(GC_get_gc_no() > before);
}

OWN_FRAME void churn(size_t bytes)
{
    for (size_t size = 8; bytes > 2 * size; size = size % 200 + 8) {
        memset(GC_MALLOC(size), 0xee, size);
        memset(GC_MALLOC_ATOMIC(size), 0xee, size);
        bytes -= 2 * size;
    }
}

static OWN_FRAME size_t survivors(const struct batch *batch)
{
    size_t count = 0;
    for (size_t i = 0; i < BATCH; i++) {
        if (batch->links[i] == 0)
            continue;
        REQUIRE(
            has_pattern(GC_REVEAL_POINTER(batch->links[i]), OBJECT_SIZE, i));
        count++;
    }
    return count;
}

bool is_kept(const struct batch *batch)
{
    collect();
    churn(256 * KB);
    return survivors(batch) == BATCH;
}

bool is_reclaimed(const struct batch *batch)
{
    collect();
    return survivors(batch) <= STRAYS;
}
