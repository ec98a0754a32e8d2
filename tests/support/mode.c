#include "mode.h"

#include "require.h"

#include <flipgc.h>
#include <string.h>

bool uses_malloc;

#define SLICED "-sliced"

bool mode_is_sliced(void)
{
    const char *mode = getenv("TEST_MODE");
    return mode != NULL && strstr(mode, SLICED) != NULL;
}

static bool mode_is(const char *name)
{
    const char *mode = getenv("TEST_MODE");
    if (mode == NULL)
        mode = "default";
    size_t length = strlen(name);
    return strncmp(mode, name, length) == 0 &&
           (mode[length] == '\0' || strcmp(mode + length, SLICED) == 0);
}

bool mode_is_preloaded(void)
{
    return mode_is("preloaded");
}

unsigned mode_flags(void)
{
    if (mode_is("default") || mode_is_preloaded())
        return 0;
    if (mode_is("precise"))
        return GC_PRECISE;
    if (mode_is("generational"))
        return GC_GENERATIONAL;
    REQUIRE(mode_is("precise-generational"));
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
    if (mode_is_sliced())
        REQUIRE(gc_set_option(GC_OPT_MAX_PAUSE, 1) == 0);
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
