/* A wrapper that is built with no unwind tables and no frame pointer. */
#include "scenarios.h"

void *allocate_undescribed(size_t size)
{
    void *block = malloc(size);
    REQUIRE(block != NULL);
    return block;
}
