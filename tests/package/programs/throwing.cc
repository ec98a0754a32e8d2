// The handler of a failed allocation may throw.
#include <flipgc.h>

#include "support/require.h"

#include <cstring>
#include <new>

static int refuse(size_t)
{
    throw std::bad_alloc();
}

static void outgrow_the_limit()
{
    void *buffer = gc_malloc_atomic(10 << 20);
    GC_ROOT(buffer);
    gc_realloc(buffer, 100 << 20);
}

int main()
{
    REQUIRE(gc_init(GC_PRECISE) == 0);
    REQUIRE(gc_set_option(GC_OPT_MAX_HEAP, 16 << 20) == 0);
    gc_on_exhausted(refuse);
    char *text = gc_strdup("kept");
    GC_ROOT(text);
    gc_frame *top = gc_frame_top();
    int caught = 0;
    for (int i = 0; i < 20; i++) {
        try {
            outgrow_the_limit();
        } catch (const std::bad_alloc &) {
            caught++;
        }
        REQUIRE(gc_frame_top() == top);
    }
    gc_collect();
    REQUIRE(caught == 20 && std::strcmp(text, "kept") == 0);
    REQUIRE(gc_get_stat(GC_STAT_LIVE_BYTES) < 1 << 20);
    return 0;
}
