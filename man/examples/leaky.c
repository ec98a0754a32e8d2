/* A program that knows nothing of flipgc, and leaks 400 MB.
 *
 *     cc -g leaky.c -o leaky
 *     ./leaky; flipgc ./leaky; flipgc --leaks ./leaky */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { REQUESTS = 100000, REPLY_SIZE = 4000 };

static char *answer(int request)
{
    char *reply = malloc(REPLY_SIZE);
    if (reply == NULL)
        exit(EXIT_FAILURE);
    snprintf(reply, REPLY_SIZE, "%*d", REPLY_SIZE - 1, request);
    return reply;
}

int main(void)
{
    size_t sent = 0;
    for (int request = 0; request < REQUESTS; request++)
        sent += strlen(answer(request)); /* NOLINT: here is the leak */

    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("sent %zu MB, using %ld MB of memory\n", sent / 1000000,
           usage.ru_maxrss / 1000);
    return EXIT_SUCCESS;
}
