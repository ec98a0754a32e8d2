/* All of gc_size may be written, whatever _FORTIFY_SOURCE infers. */
#include <flipgc.h>

#include "support/require.h"

#include <string.h>

#define FILL(call)                                                             \
    do {                                                                       \
        char *object = (call);                                                 \
        REQUIRE(gc_size(object) > size);                                       \
        memset(object, 1, gc_size(object));                                    \
        REQUIRE(memchr(object, 0, gc_size(object)) == NULL);                   \
    } while (0)

int main(int count, char **arguments)
{
    size_t size = (size_t)count + 8;
    (void)arguments;
    FILL(gc_malloc(size));
    FILL(gc_calloc(size, 1));
    FILL(gc_malloc_atomic(size));
    FILL(gc_aligned_alloc(64, size));
    FILL(gc_realloc(NULL, size));
    return 0;
}
