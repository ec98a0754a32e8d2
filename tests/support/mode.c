#include "mode.h"

#include "require.h"

#include <flipgc.h>
#include <string.h>

bool uses_malloc;

bool mode_is_preloaded(void)
{
    const char *mode = getenv("TEST_MODE");
    return mode != NULL && strcmp(mode, "preloaded") == 0;
}

unsigned mode_flags(void)
{
    const char *mode = getenv("TEST_MODE");
    if (mode == NULL || strcmp(mode, "default") == 0 || mode_is_preloaded())
        return 0;
    if (strcmp(mode, "precise") == 0)
        return GC_PRECISE;
    if (strcmp(mode, "generational") == 0)
        return GC_GENERATIONAL;
    REQUIRE(strcmp(mode, "precise-generational") == 0);
    return GC_PRECISE | GC_GENERATIONAL;
}

bool mode_is_precise(void)
{
    return (mode_flags() & GC_PRECISE) != 0;
}

bool mode_is_generational(void)
{
    return (mode_flags() & GC_GENERATIONAL) != 0;
}

void start_in_mode(void)
{
    REQUIRE(gc_init(mode_flags()) == 0);
    uses_malloc = mode_is_preloaded();
    if (uses_malloc) {
        void *block = calloc(1, 1);
        REQUIRE(gc_size(block) > 0);
        free(block);
    }
}

void *allocate_untyped(size_t size)
{
    return uses_malloc ? malloc(size) : gc_malloc(size);
}
