/* Leaks 400 MB, through libc alone, and fails unless most is reclaimed. */
#include <string.h>
#include <sys/resource.h>

int main(void)
{
    static char text[1000];
    static char *volatile copy;
    memset(text, 'x', sizeof text - 1);
    for (int i = 0; i < 400000; i++)
        copy = strdup(text);

    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return copy == NULL || usage.ru_maxrss > 100 * 1024;
}
