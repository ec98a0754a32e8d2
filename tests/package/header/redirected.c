/* A program that knows nothing of flipgc, for -include flipgc/redirect.h.  It
 * is both C and C++, and chooses its feature macros after that header. */
#undef _GNU_SOURCE
#define _GNU_SOURCE 1

#include "support/require.h"

#include <errno.h>
#include <malloc.h>
#include <stdint.h>
#include <string.h>
#include <wchar.h>

/* Only to see whose a block is. */
#include <flipgc.h>

#define REQUIRE_COLLECTED(block) REQUIRE(gc_size(block) != 0)

static struct {
    void *(*malloc)(size_t size);
    void (*free)(void *block);
} volatile hooks = {malloc, free};

static void every_kind_is_collected(void)
{
    void *aligned = NULL;
    char *printed = NULL;
    REQUIRE(posix_memalign(&aligned, 256, 0) == 0);
    REQUIRE(asprintf(&printed, "%d", 42) == 2 && strcmp(printed, "42") == 0);
    void *blocks[] = {malloc(0), hooks.malloc(1), calloc(3, 5),
                      realloc(NULL, 9), reallocarray(NULL, 2, 9),
                      aligned_alloc(64, 64), memalign(64, 1), valloc(1),
                      aligned, printed, strdup("text"), strndup("text", 2),
                      wcsdup(L"text"),
                      /* A compiler makes this a call of calloc. */
                      memset(malloc(900), 0, 900)};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        REQUIRE_COLLECTED(blocks[i]);
        REQUIRE(malloc_usable_size(blocks[i]) == gc_size(blocks[i]));
        hooks.free(blocks[i]);
    }
    REQUIRE((uintptr_t)aligned % 256 == 0);
}

static void failures_are_libcs(void)
{
    volatile size_t huge = SIZE_MAX / 2;
    void *volatile block = calloc(huge, 4);
    REQUIRE(block == NULL && errno == ENOMEM);
    block = realloc(malloc(5), 0);
    REQUIRE(block == NULL);
    void *aligned = NULL;
    REQUIRE(posix_memalign(&aligned, 24, 1) == EINVAL);
}

static void libcs_blocks_stay_libcs(void)
{
    char *path = realpath("/", NULL);
    REQUIRE(gc_size(path) == 0 && malloc_usable_size(path) >= 2);
    path = (char *)realloc(path, 50000);
    REQUIRE(gc_size(path) == 0 && strcmp(path, "/") == 0);
    size_t in_use = mallinfo2().uordblks;
    free(path);
    REQUIRE(mallinfo2().uordblks + 50000 <= in_use);
}

static void getline_grows_either_kind(char *line)
{
    char text[] = "a line that is longer than its buffer\nlast";
    FILE *stream = fmemopen(text, strlen(text), "r");
    bool is_libcs = line != NULL && gc_size(line) == 0;
    size_t capacity = 2;
    REQUIRE(getline(&line, &capacity, stream) == 38 && capacity > 38);
    REQUIRE(strncmp(line, text, 38) == 0 && (gc_size(line) == 0) == is_libcs);
    REQUIRE(getdelim(&line, &capacity, 's', stream) == 3 &&
            strcmp(line, "las") == 0);
    REQUIRE(getline(&line, &capacity, stream) == 1);
    REQUIRE(getline(&line, &capacity, stream) == -1 && fclose(stream) == 0);
    free(line);
}

static void leaks_go_and_the_rest_stays(void)
{
    char **kept = NULL;
    for (size_t i = 0; i < 1000; i++) {
        kept = (char **)realloc(kept, (i + 1) * sizeof *kept);
        REQUIRE(asprintf(&kept[i], "%zu", i) > 0);
        REQUIRE_COLLECTED(malloc(200000));
    }
    for (size_t i = 0; i < 1000; i++)
        REQUIRE(strtoul(kept[i], NULL, 10) == i);
    REQUIRE(gc_get_stat(GC_STAT_HEAP_BYTES) < 100000000);
}

int main(void)
{
    every_kind_is_collected();
    failures_are_libcs();
    libcs_blocks_stay_libcs();
    getline_grows_either_kind(NULL);
    getline_grows_either_kind((char *)malloc(2));
    getline_grows_either_kind(realpath("/", NULL));
    leaks_go_and_the_rest_stays();
    return 0;
}
