/* A program that has never heard of flipgc, and exports names like its own. */
#include "support/memory.h"
#include "support/require.h"

#include <string.h>

int gc_init(const char *name);
void *gc_malloc(size_t count, size_t size);
void gc_collect(void);

static int calls;

int gc_init(const char *name)
{
    calls++;
    return (int)strlen(name);
}

void *gc_malloc(size_t count, size_t size)
{
    calls++;
    return memset(malloc(count * size), 1, count * size);
}

void gc_collect(void)
{
    abort();
}

int main(void)
{
    REQUIRE(gc_init("mine") == 4);
    for (int i = 0; i < 300; i++)
        gc_malloc(4, 256 * KB);
    REQUIRE(calls == 301 && peak_resident_bytes() < 100 * MB);
    return EXIT_SUCCESS;
}
