/* A program for Boehm's collector, with no need of its headers. */
#include <stddef.h>

void *GC_malloc(size_t size);

int main(void)
{
    for (int i = 0; i < 1000; i++)
        if (GC_malloc(100000) == NULL)
            return 1;
    return 0;
}
