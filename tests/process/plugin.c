/* A library that takes blocks from the program, and gives it others. */
#include <stdlib.h>
#include <string.h>

char *early_block;
char *exchange(char *text);

/* The program has one too, which a deeply bound library must not get. */
int whose(void);
int whose(void)
{
    return 'l';
}

__attribute__((constructor)) static void allocate_early(void)
{
    early_block = malloc(10);
}

char *exchange(char *text)
{
    char *copy = calloc(1, 100);
    if (copy != NULL) {
        memcpy(copy, text, strlen(text) + 1);
        copy[0] = (char)whose();
    }
    free(text);
    return copy;
}
